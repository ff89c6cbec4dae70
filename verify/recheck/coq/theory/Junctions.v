(** Normal formulas: sorted conjunctions and disjunctions, with negation pushed inside. *)

From Regretcheck Require Export Polynomials.

(** [all] is true for a conjunction and false for a disjunction. *)
Definition connective (all : bool) : operator := if all then And else Or.
Definition verdict (yes : bool) : term := Op0 (if yes then Truth else Falsity).

Definition decided (t : term) : option bool :=
  match t with Op Truth _ _ => Some true | Op Falsity _ _ => Some false | _ => None end.

Fixpoint members (all : bool) (t : term) : list term :=
  match t with
  | Op o a rest => if same_operator o (connective all) then a :: members all rest else [t]
  | _ => [t]
  end.

Fixpoint union (m : list term) : list term -> list term :=
  match m with
  | [] => fun n => n
  | a :: m' => fix with_m n :=
      match n with
      | [] => m
      | b :: n' =>
          match compare a b with
          | Lt => a :: union m' n
          | Gt => b :: with_m n'
          | Eq => a :: union m' n'
          end
      end
  end.

Fixpoint chain (all : bool) (parts : list term) : term :=
  match parts with [] => verdict all | [a] => a | a :: rest => Op (connective all) a (chain all rest) end.

Definition junction (all : bool) (a b : term) : term :=
  match decided a, decided b with
  | Some yes, _ => if eqb yes all then b else a
  | _, Some yes => if eqb yes all then a else b
  | None, None => chain all (union (members all a) (members all b))
  end.

Fixpoint negation (t : term) : term :=
  match t with
  | Op Truth _ _ => verdict false
  | Op Falsity _ _ => verdict true
  | Op And a b => junction false (negation a) (negation b)
  | Op Or a b => junction true (negation a) (negation b)
  | Op Not a _ => a
  | _ => Op1 Not t
  end.

Lemma union_In x m : forall n, In x (union m n) <-> In x m \/ In x n.
Proof.
  induction m as [| a m IH]; [simpl; tauto |]. induction n as [| c n IHn]; [simpl; tauto |].
  simpl in *. destruct compare eqn:Order; [apply compare_eq in Order as -> | ..]; simpl;
    rewrite ?IHn, ?IH; simpl; tauto.
Qed.

Section Soundness.
  Context {V : InnerProductSpace} {Omega : FilteredExpectation V}.
  Context (e : valuation Omega) (b : nat -> Z) (w : Omega).

  Lemma holds_verdict yes : holds e b w (verdict yes) <-> yes = true.
  Proof. now destruct yes. Qed.

  Lemma holds_decided t yes : decided t = Some yes -> holds e b w t <-> yes = true.
  Proof. destruct t as [| | | | [] | |]; now intros [= <-]. Qed.

  (** A conjunction holds, or a disjunction fails, when each member does. *)
  Let agrees (all : bool) t := if all then holds e b w t else ~ holds e b w t.

  Local Lemma agrees_members all t : Forall (agrees all) (members all t) <-> agrees all t.
  Proof.
    induction t; cbn [members]; try destruct same_operator eqn:Same; rewrite Forall_cons_iff, ?Forall_nil_iff;
      try tauto.
    checked. subst. rewrite IHt2. destruct all; simpl; tauto.
  Qed.

  Local Lemma agrees_chain all parts : agrees all (chain all parts) <-> Forall (agrees all) parts.
  Proof.
    induction parts as [| a parts IH];
      [rewrite Forall_nil_iff | rewrite Forall_cons_iff, <- IH; destruct parts];
      destruct all; simpl; tauto.
  Qed.

  Lemma holds_junction all x y :
    holds e b w (junction all x y) <-> if all then holds e b w x /\ holds e b w y
      else holds e b w x \/ holds e b w y.
  Proof.
    unfold junction. destruct (decided x) as [yes |] eqn:X; [| destruct (decided y) as [yes |] eqn:Y].
    - apply holds_decided in X. destruct yes, all; simpl; intuition congruence.
    - apply holds_decided in Y. destruct yes, all; simpl; intuition congruence.
    - assert (H : agrees all (chain all (union (members all x) (members all y))) <-> agrees all x /\
        agrees all y).
      { rewrite agrees_chain, <- !agrees_members, !Forall_forall. setoid_rewrite union_In.
        split; [auto | intros [] ? []; auto]. }
      destruct all; unfold agrees in H; tauto.
  Qed.

  Lemma holds_negation t : holds e b w (negation t) <-> ~ holds e b w t.
  Proof.
    induction t; try reflexivity. destruct o; try reflexivity; cbn [negation];
      rewrite ?holds_junction, ?IHt1, ?IHt2; simpl; tauto.
  Qed.
End Soundness.
