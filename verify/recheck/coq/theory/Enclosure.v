(** Comparisons decided by intervals with rational ends. The Interval library bounds the transcendental
    functions. *)

From Coq Require Import Qabs Qround Qpower.
From Interval Require Xreal Basic Interval Specific_bigint Specific_ops Float_full.
From Regretcheck Require Import Rules Facts.

Module F := Specific_ops.SpecificFloat Specific_bigint.BigIntRadix2.
Module I := Float_full.FloatIntervalFull F.

Definition ends := (Q * Q)%type.
Definition within (i : ends) (x : R) : Prop := Q2R (fst i) <= x <= Q2R (snd i).
Definition encloses (i : option ends) (x : R) : Prop := match i with Some i => within i x | None => True end.

Definition and_then (i : option ends) (f : ends -> option ends) : option ends :=
  match i with Some i => f i | None => None end.

Lemma encloses_then i f x y : encloses i x -> (forall i, within i x -> encloses (f i) y) ->
  encloses (and_then i f) y.
Proof. destruct i; simpl; auto. Qed.

(** * Exact arithmetic *)

Definition below (p q : Q) : bool := is_negative (p - q).
Definition least (p q : Q) : Q := if below p q then p else q.
Definition most (p q : Q) : Q := if below p q then q else p.
Definition hull (i j : ends) : ends := (least (fst i) (fst j), most (snd i) (snd j)).
Definition flipped (i : ends) : ends := (- snd i, - fst i)%Q.
Definition stretched (c : Q) (i : ends) : ends := let a := (c * fst i)%Q in let b :=
  (c * snd i)%Q in (least a b, most a b).
Definition multiplied (i j : ends) : ends := hull (stretched (fst i) j) (stretched (snd i) j).

Definition inverted (i : ends) : option ends :=
  provided (below 0 (fst i) || below (snd i) 0) (/ snd i, / fst i)%Q.

Definition raised_ends (i : ends) (n : positive) : ends :=
  let right (i : ends) := (most (fst i) 0 ^ Zpos n, snd i ^ Zpos n)%Q in
  let left := stretched ((-1) ^ Zpos n) (right (flipped i)) in
  if below (fst i) 0 then if below 0 (snd i) then hull left (right i) else left else right i.

Lemma below_spec p q : Bool.reflect (Q2R p < Q2R q) (below p q).
Proof. apply iff_reflect. unfold below. rewrite is_negative_spec, Q2R_minus. lra. Qed.

Lemma Q2R_least p q : Q2R (least p q) = Rmin (Q2R p) (Q2R q).
Proof. unfold least, Rmin. destruct (below_spec p q), Rle_dec; lra. Qed.

Lemma Q2R_most p q : Q2R (most p q) = Rmax (Q2R p) (Q2R q).
Proof. unfold most, Rmax. destruct (below_spec p q), Rle_dec; lra. Qed.

Lemma Q2R_power q n : Q2R (q ^ Zpos n) = Q2R q ^ Pos.to_nat n.
Proof. rewrite RMicromega.Q2RpowerRZ; [easy | now right]. Qed.

Ltac in_reals :=
  unfold within in *; cbn [fst snd hull flipped stretched] in *;
  repeat progress rewrite ?Q2R_least, ?Q2R_most, ?Q2R_plus, ?Q2R_minus, ?Q2R_opp, ?Q2R_mult, ?Q2R_inverse,
    ?Q2R_integer in *.
Ltac by_cases := unfold Rmin, Rmax, Rabs; repeat destruct Rle_dec; repeat destruct Rcase_abs.

Lemma within_hull i j x y z : within i x -> within j y -> x <= z <= y \/ y <= z <= x -> within (hull i j) z.
Proof. intros. in_reals. by_cases; lra. Qed.

Lemma within_stretched c i x : within i x -> within (stretched c i) (Q2R c * x).
Proof. intro. in_reals. destruct (Rle_dec 0 (Q2R c)); by_cases; nra. Qed.

Lemma within_multiplied i j x y : within i x -> within j y -> within (multiplied i j) (x * y).
Proof.
  intros X Y. eapply within_hull; try apply within_stretched, Y. unfold within in X.
  destruct (Rle_dec 0 y); [left | right]; nra.
Qed.

Lemma encloses_inverted i x : within i x -> encloses (inverted i) (/ x).
Proof.
  intro X. unfold inverted. destruct (below_spec 0 (fst i)); [| destruct (below_spec (snd i) 0); [| easy]];
    simpl; in_reals.
  - split; apply Rinv_le_contravar; lra.
  - split; apply Ropp_le_cancel; rewrite <- !Rinv_opp; apply Rinv_le_contravar; lra.
Qed.

Lemma within_raised i n x : within i x -> within (raised_ends i n) (x ^ Pos.to_nat n).
Proof.
  intro X. unfold raised_ends. set (right (i : ends) := (most (fst i) 0 ^ Zpos n, snd i ^ Zpos n)%Q).
  assert (Right : forall i x, within i x -> 0 <= x -> within (right i) (x ^ Pos.to_nat n)).
  { intros j y ? ?. unfold right, within in *. cbn [fst snd]. rewrite !Q2R_power. in_reals.
    split; apply pow_incr; by_cases; lra. }
  assert (Left : x <= 0 -> within (stretched ((-1) ^ Zpos n) (right (flipped i))) (x ^ Pos.to_nat n)).
  { intro. replace x with (Q2R (-1) * - x) by (rewrite Q2R_integer; ring).
    rewrite Rpow_mult_distr, <- Q2R_power.
    apply within_stretched, Right; [in_reals |]; lra. }
  fold (right i) (right (flipped i)). specialize (Right i x X). revert Left Right.
  generalize (stretched ((-1) ^ Zpos n) (right (flipped i))) (right i). intros l r Left Right.
  destruct (below_spec (fst i) 0); [destruct (below_spec 0 (snd i)) |]; in_reals; by_cases; lra.
Qed.

(** * Through the Interval library *)

Notation holds_in i x := (Interval.contains (I.convert i) (Xreal.Xreal x)).

Section Precision.
  Context (bits : positive).
  Let precision := F.PtoP bits.

  Definition around (q : Q) : I.type :=
    I.div precision (I.fromZ precision (Qnum q)) (I.fromZ precision (Zpos (Qden q))).

  Definition rational (x : F.type) : option Q :=
    match F.toF x with
    | Basic.Float negative m k =>
      provided (Z.abs k <? 70000)%Z (((if negative then Zneg m else Zpos m) # 1) * 2 ^ k)%Q
    | Basic.Fzero => Some 0%Q
    | Basic.Fnan => None
    end.

  Definition rational_ends (i : I.type) : option ends :=
    match i with
    | Float.Ibnd low high =>
        match rational low, rational high with
        | Some a, Some b => Some (a, b)
        | _, _ => None
        end
    | _ => None
    end.

  Definition through (f : F.precision -> I.type -> I.type) (i : ends) : option ends :=
    rational_ends (f precision (I.join (around (fst i)) (around (snd i)))).

  Lemma around_contains q : holds_in (around q) (Q2R q).
  Proof.
    generalize (I.div_correct precision _ _ _ _ (I.fromZ_correct precision (Qnum q))
      (I.fromZ_correct precision (Zpos (Qden q)))).
    cbn [Xreal.Xbind2]. unfold Xreal.Xdiv'. rewrite Xreal.is_zero_false; [easy | now apply not_0_IZR].
  Qed.

  Lemma rational_value x q : rational x = Some q -> F.toX x = Xreal.Xreal (Q2R q).
  Proof.
    unfold rational, F.toX.
    destruct (F.toF x) as [| | negative m k]; [easy | intros [= <-]; now rewrite Q2R_zero |].
    destruct Z.ltb; [intros [= <-] | easy]. rewrite Q2R_mult, RMicromega.Q2RpowerRZ, !Q2R_integer by now left.
    simpl. now rewrite Basic.FtoR_split, <- (Raux.bpow_powerRZ Zaux.radix2).
  Qed.

  Lemma encloses_rational_ends i y x :
    Interval.contains (I.convert i) y -> y = Xreal.Xnan \/ y = Xreal.Xreal x -> encloses (rational_ends i) x.
  Proof.
    destruct i as [| low high]; [easy |]. unfold rational_ends.
    destruct (rational low) eqn:Low, (rational high) eqn:High; try easy.
    apply rational_value in Low, High. simpl. rewrite Low, High. now intros H [-> | ->].
  Qed.

  Lemma encloses_through f g i x y :
    (forall p, I.extension g (f p)) -> within i x ->
      g (Xreal.Xreal x) = Xreal.Xnan \/ g (Xreal.Xreal x) = Xreal.Xreal y ->
    encloses (through f i) y.
  Proof.
    intros Extends X. apply encloses_rational_ends, Extends.
    eapply Interval.contains_connected; [| | exact X]; apply I.join_correct; [left | right];
      apply around_contains.
  Qed.

  Lemma encloses_exp i x : within i x -> encloses (through I.exp i) (exp x).
  Proof. intro. eapply encloses_through; [apply I.exp_correct | eassumption | now right]. Qed.

  Lemma encloses_ln i x : within i x -> encloses (through I.ln i) (ln x).
  Proof.
    intro. eapply encloses_through; [apply I.ln_correct | eassumption |].
    simpl. unfold Xreal.Xln'. destruct Xreal.is_positive; auto.
  Qed.

  Definition divided_ends (i j : ends) : option ends :=
    and_then (inverted j) (fun k => Some (multiplied i k)).

  Lemma encloses_divided i j x y : within i x -> within j y -> encloses (divided_ends i j) (x / y).
  Proof.
    intros. eapply encloses_then; [apply encloses_inverted; eassumption |]. intros.
    now apply within_multiplied.
  Qed.

  Definition as_integer (i : ends) : option Z :=
    let n := Qfloor (fst i) in provided (negb (below (n # 1) (snd i))) n.

  Lemma as_integer_value i x n : within i x -> as_integer i = Some n -> x = IZR n.
  Proof.
    unfold as_integer. intro X. destruct (below_spec (Qfloor (fst i) # 1) (snd i)); [easy |]. intros [= <-].
    rewrite <- floor_Q2R in *. destruct (floor_spec (Q2R (fst i))). in_reals. lra.
  Qed.

  Definition real_power (base exponent : ends) : option ends :=
    and_then (provided (below 0 (fst base)) base)
      (fun base => and_then (through I.ln base) (fun i => through I.exp (multiplied exponent i))).

  Lemma encloses_real_power i j x y : within i x -> within j y -> encloses (real_power i j) (power x y).
  Proof.
    intros X Y. unfold real_power. destruct (below_spec 0 (fst i)); [cbn [provided and_then] | easy].
    eapply encloses_then; [apply encloses_ln, X |]. intros.
    rewrite power_positive by (in_reals; lra). now apply encloses_exp, within_multiplied.
  Qed.

  Definition height (q : Q) : Z := Z.max (Z.log2 (Z.abs (Qnum q))) (Z.log2 (Zpos (Qden q))).

  Definition power_ends (base exponent : ends) : option ends :=
    let small n := (Zpos n * Z.max 1 (Z.max (height (fst base)) (height (snd base))) <? 65536)%Z in
    let general :=
      if is_zero (fst base) && below 0 (fst exponent) then
        if below 0 (snd base) then and_then (real_power (snd base, snd base) exponent) (fun i =>
          Some (0%Q, snd i)) else Some (0, 0)%Q
      else real_power base exponent in
    match as_integer exponent with
    | Some (Zpos n) => if small n then Some (raised_ends base n) else general
    | Some (Zneg n) => if small n then and_then (inverted base) (fun i => Some (raised_ends i n)) else general
    | _ => general
    end.

  Lemma encloses_power i j x y : within i x -> within j y -> encloses (power_ends i j) (power x y).
  Proof.
    intros X Y. unfold power_ends. set (general := if is_zero _ && _ then _ else _).
    assert (General : encloses general (power x y)).
    { subst general. destruct is_zero eqn:Z; [destruct (below_spec 0 (fst j)) |];
        try now apply encloses_real_power.
      apply is_zero_spec in Z. cbn [andb]. destruct (below_spec 0 (snd i)).
      - eapply encloses_then; [apply (encloses_real_power _ _ (Q2R (snd i)) y); [in_reals; lra | easy] |].
        intros k K. simpl. in_reals. destruct (Req_dec x 0) as [-> |].
        + rewrite power_zero by lra. rewrite power_positive in K by lra.
          pose proof (exp_pos (y * ln (Q2R (snd i)))). lra.
        + rewrite power_positive in * by lra. split; [left; apply exp_pos |].
          apply Rle_trans with (2 := proj2 K), Rle_Rpower_l; lra.
      - simpl. in_reals. replace x with 0 by lra. rewrite power_zero; lra. }
    destruct as_integer as [[| n | n] |] eqn:N; try exact General; (destruct Z.ltb; [| exact General]);
      rewrite (as_integer_value _ _ _ Y N), power_IZR.
    - now apply within_raised.
    - eapply encloses_then; [apply encloses_inverted, X |]. intros. simpl. rewrite <- pow_inv.
      now apply within_raised.
  Qed.

  (** The library's bounds are tight only near zero, so whole periods of n * PI are taken off first. *)
  Definition periodic (n : Z) f (i : ends) : option ends :=
    and_then (rational_ends (I.pi precision)) (fun pi =>
      let turns := stretched (n * Qfloor (fst i / ((n # 1) * fst pi) + (1 # 2)) # 1) pi in
      through f (fst i - snd turns, snd i - fst turns)%Q).

  Lemma encloses_periodic n f (g : R -> R) i x :
    (forall j y, within j y -> encloses (through f j) (g y)) -> (forall k, g (x - IZR (n * k) * PI) = g x) ->
    within i x -> encloses (periodic n f i) (g x).
  Proof.
    intros Through Period X.
    eapply encloses_then; [eapply encloses_rational_ends; [apply I.pi_correct | now right] |].
    intros pi Pi. cbv zeta. generalize (Qfloor (fst i / ((n # 1) * fst pi) + (1 # 2))). intro k.
    apply (within_stretched (n * k # 1)) in Pi. rewrite <- (Period k). apply Through. destruct stretched.
    in_reals. lra.
  Qed.

  Lemma half_turns k : sin (IZR k * PI) = 0 /\ cos (IZR k * PI) <> 0 /\ cos (IZR (2 * k) * PI) = 1.
  Proof.
    assert (Z : sin (IZR k * PI) = 0) by (apply sin_eq_0_1; eauto).
    rewrite mult_IZR, Rmult_assoc, cos_2a_sin, Z.
    repeat split; [intro C; now apply (cos_sin_0 (IZR k * PI)) | ring].
  Qed.

  Definition gamma_ends (i : ends) : option ends :=
    match as_integer i with
    | Some (Zpos n) => let product := over Z.mul 1%Z 1 (Zpos n - 1) (fun k => k) # 1 in
      Some (product, product)
    | _ => None
    end.

  Lemma encloses_gamma i x : within i x -> encloses (gamma_ends i) (Gamma x).
  Proof.
    intro X. unfold gamma_ends. destruct as_integer as [[| n |] |] eqn:N; try exact Logic.I.
    rewrite (as_integer_value _ _ _ X N), Gamma_IZR by easy. cbn [encloses]. in_reals.
    apply (over_related (fun x k => IZR k <= x <= IZR k)); [lra |]. intros y k j _ ?.
    rewrite mult_IZR. replace y with (IZR k); lra.
  Qed.

  (** The point nearest to [far] that halving finds to pass the test, from a [near] one that passes. *)
  Fixpoint bisect (test : Q -> bool) (rounds : nat) (near far : Q) : Q :=
    match rounds with
    | S more => let middle := Qred ((near + far) / 2) in
                if test middle then bisect test more middle far else bisect test more near middle
    | O => near
    end.

  Definition lambertw_ends (i : ends) : option ends :=
    let image v := and_then (through I.exp (v, v)) (fun j => Some (stretched v j)) in
    let under v := match image v with Some j => negb (below (fst i) (snd j)) | None => false end in
    let above v :=
      match image v with
      | Some j => negb (below (fst j) (snd i) || below v (-1))
      | None => false
      end in
    let start := if below (fst i) 0 then (-1)%Q else 0%Q in
    let top := if below 0 (snd i) then height (snd i) + 1 # 1 else 0%Q in
    let low := bisect under (Pos.to_nat bits) start top in
    let high := bisect above (Pos.to_nat bits) top start in
    provided (under (-1)%Q && under low && above high) (low, high).

  Lemma times_exp_increasing u v : -1 <= u < v -> u * exp u < v * exp v.
  Proof.
    intros []. pose proof (exp_pos v). pose proof (exp_pos u). pose proof (exp_increasing u v).
    destruct (Rle_dec 0 v); [nra |]. replace u with (v + (u - v)) at 2 by ring. rewrite exp_plus.
    pose proof (exp_ineq1 (u - v) ltac:(lra)). assert (u * exp (u - v) < v); nra.
  Qed.

  Lemma encloses_lambertw i x : within i x -> encloses (lambertw_ends i) (lambertw x).
  Proof.
    intro X. cbv beta delta [lambertw_ends].
    set (image v := and_then (through I.exp (v, v)) (fun j => Some (stretched v j))). cbv zeta.
    assert (Image : forall v, encloses (image v) (Q2R v * exp (Q2R v))).
    { intro v. eapply encloses_then; [apply (encloses_exp _ (Q2R v)); in_reals; lra |]. intros.
      now apply within_stretched. }
    clearbody image. set (low := bisect _ _ _ _). set (high := bisect _ _ _ _). clearbody low high.
    generalize (Image (-1)%Q) (Image low) (Image high).
    destruct (image (-1)%Q) as [a |], (image low) as [b |], (image high) as [c |]; rewrite ?andb_false_r;
      try easy.
    destruct (below_spec (fst i) (snd a)), (below_spec (fst i) (snd b)), (below_spec (fst c) (snd i)),
      (below_spec high (-1));
      try easy. cbn [encloses provided negb andb orb]. intros. in_reals. destruct (def_lambertw x); [lra |].
    generalize (times_exp_increasing (lambertw x) (Q2R low)) (times_exp_increasing (Q2R high) (lambertw x)).
    lra.
  Qed.

  Definition unary_ends (o : operator) (i : ends) : option ends :=
    match o with
    | Neg => Some (flipped i)
    | Abs => Some (most (most (fst i) (- snd i)) 0, most (- fst i) (snd i))
    | Floor | Whole => Some (Qfloor (fst i) # 1, Qfloor (snd i) # 1)
    | Ceil => Some (Qceiling (fst i) # 1, Qceiling (snd i) # 1)
    | Sqrt => through I.sqrt i
    | Exp => through I.exp i
    | Log => through I.ln i
    | Log2 => and_then (through I.ln i) (fun a => and_then (through I.ln (2, 2)%Q) (divided_ends a))
    | Sin => periodic 2 I.sin i
    | Cos => periodic 2 I.cos i
    | Tan => periodic 1 I.tan i
    | Atan => through I.atan i
    | GammaOf => gamma_ends i
    | Lambertw => lambertw_ends i
    | _ => None
    end.

  Definition binary_ends (o : operator) (i j : ends) : option ends :=
    match o with
    | Plus => Some (fst i + fst j, snd i + snd j)%Q
    | Minus => Some (fst i - snd j, snd i - fst j)%Q
    | Times => Some (multiplied i j)
    | Div => divided_ends i j
    | Pow => power_ends i j
    | Min => Some (least (fst i) (fst j), least (snd i) (snd j))
    | Max => Some (most (fst i) (fst j), most (snd i) (snd j))
    | _ => None
    end.

  Fixpoint given_ends (bounds : list term) (t : term) : option ends :=
    match bounds with
    | Op AtMost (Num low) x :: Op AtMost y (Num high) :: rest =>
        match given_ends rest t with
        | None => provided (equal x t && equal y t) (low, high)
        | later => later
        end
    | _ => None
    end.

  Fixpoint interval (bounds : list term) (t : term) : option ends :=
    match given_ends bounds t, t with
    | Some i, _ => Some i
    | _, Num q => Some (q, q)
    | _, Op Pi _ _ => rational_ends (I.pi precision)
    | _, Op o a b =>
        and_then (interval bounds a) (fun i => if equal b Nil then unary_ends o i
          else and_then (interval bounds b) (binary_ends o i))
    | _, _ => None
    end.

  Definition decide_at (goal : term) (bounds : list term) : bool :=
    match goal with
    | Op o a b =>
        match interval bounds (Op Minus b a), o with
        | Some i, AtMost => negb (below (fst i) 0)
        | Some i, Less => below 0 (fst i)
        | _, _ => false
        end
    | _ => false
    end.

  Section Soundness.
    Context {V : InnerProductSpace} {Omega :
      FilteredExpectation V} (e : valuation Omega) (b : nat -> Z) (w : Omega).

    Lemma floor_monotone x y : x <= y -> IZR (floor x) <= IZR (floor y).
    Proof. intro. apply IZR_le, floor_greatest. destruct (floor_spec x). lra. Qed.

    Lemma encloses_unary o i (x y : val V) :
      within i (toR x) -> encloses (unary_ends o i) (toR (operate o x y)).
    Proof.
      intro X. destruct o; try exact Logic.I; cbn [unary_ends operate toR encloses].
      - in_reals. lra.
      - in_reals. by_cases; lra.
      - in_reals. rewrite <- !floor_Q2R. split; now apply floor_monotone.
      - unfold Qceiling, ceil. in_reals. rewrite <- !floor_Q2R, !opp_IZR, !Q2R_opp.
        split; apply Ropp_le_contravar, floor_monotone; lra.
      - in_reals. rewrite <- !floor_Q2R. split; now apply floor_monotone.
      - eapply encloses_through; [apply I.sqrt_correct | eassumption | now right].
      - now apply encloses_exp.
      - now apply encloses_ln.
      - eapply encloses_then; [apply encloses_ln, X |]. intros.
        eapply encloses_then; [apply (encloses_ln _ 2); in_reals; lra |]. intros. now apply encloses_divided.
      - apply encloses_periodic;
          [intros; eapply encloses_through; [apply I.sin_correct | eassumption | now right] | | easy].
        intro k. rewrite sin_minus, (proj1 (half_turns _)), (proj2 (proj2 (half_turns k))). ring.
      - apply encloses_periodic;
          [intros; eapply encloses_through; [apply I.cos_correct | eassumption | now right] | | easy].
        intro k. rewrite cos_minus, (proj1 (half_turns _)), (proj2 (proj2 (half_turns k))). ring.
      - apply encloses_periodic; [intros | intro k | easy].
        + eapply encloses_through; [apply I.tan_correct | eassumption |]. simpl. unfold Xreal.Xtan'.
          destruct Xreal.is_zero; auto.
        + unfold tan, Rdiv. destruct (half_turns (1 * k)) as (Z & C & _).
          rewrite sin_minus, cos_minus, Z, !Rmult_0_r, Rplus_0_r, Rinv_mult. generalize (/ cos (toR x)).
          intro. now field.
      - eapply encloses_through; [apply I.atan_correct | eassumption | now right].
      - now apply encloses_gamma.
      - now apply encloses_lambertw.
    Qed.

    Lemma encloses_binary o i j (x y : val V) :
      within i (toR x) -> within j (toR y) -> encloses (binary_ends o i j) (toR (operate o x y)).
    Proof.
      intros X Y. destruct o; try exact Logic.I; cbn [binary_ends operate toR encloses];
        auto using within_multiplied, encloses_divided, encloses_power; in_reals; by_cases; lra.
    Qed.

    Lemma encloses_given t : forall bounds, Forall (fun t => holds e b w t) bounds ->
      encloses (given_ends bounds t) (real e b w t).
    Proof.
      fix IH 1. intros [| first bounds] Bounds; [easy |].
      destruct first as [| | | | [] low x | |]; try exact Logic.I. destruct low; try exact Logic.I.
      destruct bounds as [| [| | | | [] y high | |] rest]; try exact Logic.I.
      destruct high; try exact Logic.I.
      apply Forall_cons_iff in Bounds as [Low [High Rest%IH]%Forall_cons_iff]. clear IH. cbn [given_ends].
      destruct given_ends; [easy |]. destruct andb eqn:?; [checked; now subst | easy].
    Qed.

    Lemma encloses_interval bounds t : Forall (fun t => holds e b w t) bounds ->
      encloses (interval bounds t) (real e b w t).
    Proof.
      intro Bounds. induction t; cbn [interval];
        match goal with |- context [given_ends _ ?t] => generalize (encloses_given t _ Bounds) end;
        (destruct given_ends; [easy | intros _]); try exact Logic.I; [simpl; in_reals; lra |].
      assert (Usual : encloses (and_then (interval bounds t1)
                (fun i => if equal t2 Nil then unary_ends o i
                  else and_then (interval bounds t2) (binary_ends o i)))
                (real e b w (Op o t1 t2))).
      { eapply encloses_then; [eassumption |]. intros. destruct equal; [now apply encloses_unary |].
        eapply encloses_then; [eassumption |]. intros. now apply encloses_binary. }
      destruct o; try exact Usual. eapply encloses_rational_ends; [apply I.pi_correct | now right].
    Qed.
  End Soundness.

  Lemma decide_at_sound : sound_oracle decide_at.
  Proof.
    intros V Omega e b w [| | | | o x y | |] bounds H Bounds; try discriminate H.
    apply (encloses_interval e b w _ (Op Minus y x)) in Bounds. unfold decide_at in H.
    destruct interval as [i |]; [| easy]. destruct o; try discriminate H; simpl in *;
      [destruct (below_spec (fst i) 0) | destruct (below_spec 0 (fst i))]; try easy; in_reals; lra.
  Qed.
End Precision.

(** The kernel works with up to 2048 bits, and most comparisons need far fewer. *)
Fixpoint decide_within (precisions : list positive) (goal : term) (bounds : list term) : bool :=
  match precisions with
  | bits :: more => if decide_at bits goal bounds then true else decide_within more goal bounds
  | [] => false
  end.

Definition by_intervals : oracle := decide_within [32; 80; 160; 576; 2176]%positive.

Lemma by_intervals_sound : sound_oracle by_intervals.
Proof.
  unfold by_intervals. generalize [32; 80; 160; 576; 2176]%positive. intros all V Omega e b w goal bounds.
  induction all; [easy |]. intros [H | H]%orb_prop; [eapply decide_at_sound, H | auto].
Qed.
