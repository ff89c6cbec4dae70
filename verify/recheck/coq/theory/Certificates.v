(** A certificate: nonnegative summands whose sum is a negative number, or zero with one of them positive. *)

From Regretcheck Require Export Normal.

Inductive sign := Vanishing | Positive | Nonnegative.

Definition has_sign (s : sign) (x : R) : Prop :=
  match s with Vanishing => x = 0 | Positive => 0 < x | Nonnegative => 0 <= x end.

Definition product_sign (s s' : sign) : sign :=
  match s, s' with
  | Vanishing, _ | _, Vanishing => Vanishing
  | Positive, Positive => Positive
  | _, _ => Nonnegative
  end.

Definition sum_sign (s s' : sign) : sign :=
  match s, s' with Positive, _ | _, Positive => Positive | _, _ => Nonnegative end.

Definition signed := option (sign * polynomial).

Definition combine_signed on_signs on_polynomials (x y : signed) : signed :=
  match x, y with Some (s, p), Some (s', q) => Some (on_signs s s', on_polynomials p q) | _, _ => None end.

Definition gap (fact : term) : signed :=
  match fact with
  | Op o a b =>
      option_map (fun s => (s, minus (polynomial_of b) (polynomial_of a)))
        match o with
        | AtMost => Some Nonnegative
        | Less => Some Positive
        | Equal => Some Vanishing
        | _ => None
        end
  | _ => None
  end.

Definition is_positive (p : polynomial) : bool :=
  match constant p with Some c => is_negative (- c) | None => false end.

Definition squared (t : term) : signed :=
  let p := times (polynomial_of t) (polynomial_of t) in
    Some (if is_positive p then Positive else Nonnegative, p).

(** multiplier * square^2 * the product of (right side - left side) over the facts *)
Definition summand (multiplier square : term) (facts : list term) : signed :=
  match fold_right (fun fact => combine_signed product_sign times (gap fact)) (squared square) facts with
  | Some (s, p) =>
      let m := polynomial_of multiplier in
      if match s with Vanishing => true | _ => is_positive m end then Some (s, times m p) else None
  | None => None
  end.

(** Three details for each summand: its multiplier, its square, and how many of the facts it takes. *)
Fixpoint summands (details facts : list term) : signed :=
  match details with
  | multiplier :: square :: count :: rest =>
      let n := match count with Num q => Z.to_nat (Qnum q) | _ => O end in
      combine_signed sum_sign plus (summand multiplier square (firstn n facts))
        (summands rest (skipn n facts))
  | _ => Some (Vanishing, [])
  end.

Definition refutes (details facts : list term) : bool :=
  match summands details facts with
  | Some (s, p) => is_positive (opposite p) || match s, p with Positive, [] => true | _, _ => false end
  | None => false
  end.

Section Soundness.
  Context {V : InnerProductSpace} {Omega : FilteredExpectation V}.
  Context (e : valuation Omega) (b : nat -> Z) (w : Omega).

  Let right (x : signed) := match x with Some (s, p) => has_sign s (worth e b w p) | None => True end.

  Lemma worth_positive p : is_positive p = true -> 0 < worth e b w p.
  Proof.
    unfold is_positive. destruct constant eqn:C; [| easy].
    rewrite is_negative_spec, Q2R_opp, (worth_constant _ _ _ _ _ C). lra.
  Qed.

  Local Lemma gap_right fact : holds e b w fact -> right (gap fact).
  Proof.
    destruct fact as [| | | | [] | |]; try easy; simpl; rewrite weigh_minus, !worth_polynomial_of; lra.
  Qed.

  Local Lemma summand_right multiplier square facts :
    Forall (fun fact => holds e b w fact) facts -> right (summand multiplier square facts).
  Proof.
    intro Facts. unfold summand. set (product := fold_right _ _ _). assert (P : right product).
    { subst product. induction Facts as [| fact ? F%gap_right _ IH]; simpl.
      - destruct is_positive eqn:P; [now apply worth_positive | simpl; rewrite worth_times; nra].
      - destruct (gap fact) as [[s p] |], fold_right as [[s' q] |]; try easy.
        simpl in *. rewrite worth_times. destruct s, s'; simpl in *; nra. }
    destruct product as [[s p] |]; [| easy].
    destruct s; try (destruct is_positive eqn:M; [apply worth_positive in M | easy]); simpl in *;
      rewrite worth_times; nra.
  Qed.

  Local Lemma summands_right : forall details facts,
    Forall (fun fact => holds e b w fact) facts -> right (summands details facts).
  Proof.
    fix IH 1. intros [| multiplier [| square [| count rest]]] facts Facts; try reflexivity.
    cbn [summands]. set (n := match count with Num _ => _ | _ => _ end).
    rewrite <- (firstn_skipn n facts) in Facts.
    apply Forall_app in Facts as [X%(summand_right multiplier square) Y%(IH rest)].
    clear IH. destruct summand as [[s p] |], summands as [[s' q] |]; try exact I.
    simpl in *. rewrite weigh_plus. destruct s, s'; simpl in *; lra.
  Qed.

  Theorem refutes_sound details facts :
    refutes details facts = true -> ~ Forall (fun fact => holds e b w fact) facts.
  Proof.
    unfold refutes. intros H Sign%(summands_right details). destruct summands as [[s p] |]; [| easy].
    apply orb_prop in H as [H%worth_positive | H].
    - rewrite weigh_opposite in H. destruct s; simpl in Sign; lra.
    - destruct s, p; try easy. simpl in Sign. lra.
  Qed.
End Soundness.
