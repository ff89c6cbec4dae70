(** Derivatives of terms, and the mean value theorem. *)

From Regretcheck Require Export Normal.

(** The slope is the derivative wherever both conditions hold. *)
Record derivative := Derivative { slope : term; continuous_if : term; differentiable_if : term }.

Declare Scope term_scope.
Delimit Scope term_scope with term.
Local Infix "+" := (Op Plus) : term_scope.
Local Infix "-" := (Op Minus) : term_scope.
Local Infix "*" := (Op Times) : term_scope.
Local Infix "/" := (Op Div) : term_scope.
Local Infix "^" := (Op Pow) : term_scope.
Local Infix "<" := (Op Less) : term_scope.
Local Infix "<=" := (Op AtMost) : term_scope.
Local Notation "- a" := (Op1 Neg a) : term_scope.
Local Notation always := (Op0 Truth).
Local Notation nonzero a := (Op1 Not (Op Equal a (Num 0))).

Definition literal (t : term) : Z := match t with Num (n # 1) => n | _ => 0 end.

Section Table.
  Local Open Scope term_scope.

  Definition chain_rule (o : operator) (a b da db : term) : option derivative :=
    let regular s := Some (Derivative s always always) in
    match o with
    | Plus => regular (da + db)
    | Minus => regular (da - db)
    | Neg => regular (- da)
    | Times => regular (da * b + a * db)
    | Div => Some (Derivative (da / b - a * db / b / b) (nonzero b) always)
    | Sqrt => Some (Derivative (da / Num 2 / Op1 Sqrt a) (Num 0 <= a) (Num 0 < a))
    | Exp => regular (da * Op1 Exp a)
    | Log => Some (Derivative (da / a) (Num 0 < a) always)
    | Log2 => Some (Derivative (da / a / Op1 Log (Num 2)) (Num 0 < a) always)
    | Sin => regular (da * Op1 Cos a)
    | Cos => regular (- da * Op1 Sin a)
    | Atan => regular (da / (Num 1 + a * a))
    | Pow =>
        match literal b with
        | Zpos 1 => regular da
        | Zpos _ => regular (b * da * a ^ (b - Num 1))
        | Zneg _ => Some (Derivative (b * da * a ^ (b - Num 1)) (nonzero a) always)
        | Z0 => Some (Derivative (a ^ b * (db * Op1 Log a + b * da / a))
                        (Op Or (Num 0 < a) (Op And (Num 0 <= a) (Num 0 < b))) (Num 0 < a))
        end
    | _ => None
    end.
End Table.

Fixpoint differentiate (x : symbol) (t : term) : option derivative :=
  if negb (mentions x t) then Some (Derivative (Num 0) always always) else
  if equal t (Var x Nil) then Some (Derivative (Num 1) always always) else
  match t with
  | Op o a b =>
      match differentiate x a, differentiate x b with
      | Some da, Some db =>
          option_map (fun own => Derivative (slope own)
                        (Op And (Op And (continuous_if da) (continuous_if db)) (continuous_if own))
                        (Op And (Op And (differentiable_if da) (differentiable_if db))
                          (differentiable_if own)))
            (chain_rule o a b (slope da) (slope db))
      | _, _ => None
      end
  | _ => None
  end.

(** * Analysis that the standard library lacks *)

Lemma continuity_near f r :
  continuity_pt f r <-> forall eps, 0 < eps -> exists d, 0 < d /\ forall s, Rabs (s - r) < d ->
    Rabs (f s - f r) < eps.
Proof.
  split; intros H eps Eps; destruct (H eps Eps) as (d & D & Near); exists d; (split; [easy |]); intros s S.
  - destruct (Req_dec r s) as [-> |]; [now rewrite Rminus_diag_eq, Rabs_R0 | now apply Near].
  - apply Near, S.
Qed.

Lemma positive_near f r : continuity_pt f r -> 0 < f r -> exists d, 0 < d /\ forall s, Rabs (s - r) < d ->
  0 < f s.
Proof.
  intros C P. destruct (proj1 (continuity_near f r) C _ P) as (d & D & Near).
  exists d. split; [easy |]. intros s S%Near%Rabs_def2. lra.
Qed.

Lemma continuity_ln x : 0 < x -> continuity_pt ln x.
Proof. intro. apply derivable_continuous_pt. eexists. now apply derivable_pt_lim_ln. Qed.

Lemma continuity_power A B r :
  continuity_pt A r -> continuity_pt B r -> (forall s, 0 < A s \/ 0 <= A s /\ 0 < B s) ->
  continuity_pt (fun s => power (A s) (B s)) r.
Proof.
  intros CA CB Allowed. destruct (Rlt_dec 0 (A r)) as [P | N].
  - destruct (positive_near A r CA P) as (d & D & Near).
    apply (continuity_pt_locally_ext (comp exp (B * comp ln A)) _ d); [easy | |].
    + intros s S. symmetry. now apply power_positive, Near.
    + apply continuity_pt_comp; [| apply derivable_continuous_pt, derivable_pt_exp].
      auto using continuity_pt_mult, continuity_pt_comp, continuity_ln.
  - assert (A r = 0 /\ 0 < B r) as [Z P] by (destruct (Allowed r); lra).
    rewrite continuity_near in *. intros eps Eps. set (k := Rmin 0 (ln eps / (B r / 2))).
    destruct (CA (exp k) (exp_pos k)) as (d & D & Small), (CB (B r / 2)) as (d' & D' & Large); [lra |].
    exists (Rmin d d'). split; [now apply Rmin_pos |].
    intros s [S%Small%Rabs_def2 S'%Large%Rabs_def2]%Rmin_Rgt.
    rewrite Z, power_zero, Rminus_0_r in * by easy. destruct (Rlt_dec 0 (A s)).
    + rewrite power_positive, Rabs_pos_eq, <- (exp_ln eps) by (easy || left; apply exp_pos).
      assert (ln (A s) < k) as [L L']%Rmin_Rgt by (rewrite <- ln_exp; now apply ln_increasing).
      apply exp_increasing. replace (ln eps) with (ln eps / (B r / 2) * (B r / 2)) by (field; lra). nra.
    + replace (A s) with 0 by (destruct (Allowed s); lra). now rewrite power_zero, Rabs_R0 by lra.
Qed.

Lemma slope_is f r l l' : derivable_pt_lim f r l -> l = l' -> derivable_pt_lim f r l'.
Proof. now intros ? <-. Qed.

Lemma slope_through g f r l k :
  derivable_pt_lim f r l -> derivable_pt_lim g (f r) k -> derivable_pt_lim (fun s => g (f s)) r (k * l).
Proof. apply derivable_pt_lim_comp. Qed.

Lemma slope_continuous f r l : derivable_pt_lim f r l -> continuity_pt f r.
Proof. intro. apply derivable_continuous_pt. now exists l. Qed.

Lemma slope_power A B r a b :
  derivable_pt_lim A r a -> derivable_pt_lim B r b -> 0 < A r ->
  derivable_pt_lim (fun s => power (A s) (B s)) r (power (A r) (B r) * (b * ln (A r) + B r * a / A r)).
Proof.
  intros DA DB P. destruct (positive_near A r (slope_continuous _ _ _ DA) P) as (d & D & Near).
  apply (derivable_pt_lim_locally_ext (fun s => exp (B s * ln (A s))) _ _ (r - d) (r + d)); [lra | |].
  - intros s S. symmetry. apply power_positive, Near, Rabs_def1; lra.
  - eapply slope_is.
    + apply (slope_through exp); [| apply derivable_pt_lim_exp].
      apply (derivable_pt_lim_mult B _ _ _ _ DB (slope_through ln A _ _ _ DA (derivable_pt_lim_ln _ P))).
    + rewrite power_positive by easy. field. lra.
Qed.

Lemma slope_integer_power x n :
  (0 < n)%Z \/ x <> 0 -> derivable_pt_lim (fun s => power s (IZR n)) x (IZR n * power x (IZR n - 1)).
Proof.
  intro H. rewrite <- minus_IZR, power_IZR, (functional_extensionality _ _ (fun s => power_IZR s n)).
  assert (Positive : forall p,
    derivable_pt_lim (fun s => s ^ Pos.to_nat p) x (IZR (Zpos p) * powerRZ x (Zpos p - 1))).
  { intro p. eapply slope_is; [apply derivable_pt_lim_pow |].
    rewrite INR_IZR_INZ, pow_powerRZ. repeat f_equal; lia. }
  destruct n as [| p | p]; [| apply Positive |].
  - rewrite Rmult_0_l. apply derivable_pt_lim_const.
  - assert (X : x <> 0) by (destruct H; [lia | easy]). pose proof (pow_nonzero x (Pos.to_nat p) X) as N.
    rewrite (functional_extensionality _ (fun s => 1 / s ^ Pos.to_nat p))
      by (intro; symmetry; apply Rmult_1_l).
    eapply slope_is; [apply (derivable_pt_lim_div _ _ _ _ _ (derivable_pt_lim_const 1 x) (Positive p) N) |].
    unfold Z.sub, fct_cte, Rsqr. rewrite !powerRZ_add, IZR_NEG by easy. simpl. field. easy.
Qed.

Lemma rises f f' (low high : R) :
  low < high ->
  (forall c, continuity c -> (forall s, low <= c s <= high) -> continuity (fun s => f (c s))) ->
  (forall s, low < s < high -> derivable_pt_lim f s (f' s)) ->
  exists s, low < s < high /\ f high - f low = f' s * (high - low).
Proof.
  intros Apart Continuous Slope. set (c s := Rmax low (Rmin high s)).
  assert (Inside : forall s, low <= s <= high -> c s = s)
    by (intros; unfold c, Rmax, Rmin; repeat destruct Rle_dec; lra).
  assert (D : forall s, low < s < high -> derivable_pt_lim (fun s => f (c s)) s (f' s)).
  { intros s S. apply (derivable_pt_lim_locally_ext f _ _ low high); auto. intros. rewrite Inside; lra. }
  destruct (MVT (fun s => f (c s)) id low high (fun s S => exist _ _ (D s S)) (fun s _ => derivable_pt_id s))
    as (s & S & Mean); [easy | | intros; apply derivable_continuous, derivable_id |].
  - intros s _. apply Continuous; [| intro; unfold c, Rmax, Rmin; repeat destruct Rle_dec; lra].
    intro r. apply continuity_near. intros eps ?. exists eps. split; [easy |]. intros t T%Rabs_def2.
    apply Rabs_def1; unfold c, Rmax, Rmin; repeat destruct Rle_dec; lra.
  - exists s. split; [easy |]. rewrite derive_pt_id, !Inside in Mean by lra. unfold id in Mean. simpl in Mean.
    lra.
Qed.

(** * Soundness *)

Section Soundness.
  Context {V : InnerProductSpace} {Omega : FilteredExpectation V}.
  Context (e : valuation Omega) (b : nat -> Z) (w : Omega).
  Context (x : symbol) (x_real : symbol_sort x = Real).

  Notation at_ r := (assign e x (AR r)).

  Lemma real_variable r : real (at_ r) b w (Var x Nil) = r.
  Proof. now rewrite eval_assigned, x_real. Qed.

  Lemma literal_value t n : literal t = n -> n <> 0%Z -> forall e' : valuation Omega, real e' b w t = IZR n.
  Proof. intros <-. destruct t as [| [? []] | | | | |]; try easy. intros. apply Q2R_integer. Qed.

  Lemma derivative_cases (P : term -> derivative -> Prop) :
    (forall t, mentions x t = false -> P t (Derivative (Num 0) always always)) ->
    P (Var x Nil) (Derivative (Num 1) always always) ->
    (forall o u v du dv own, P u du -> P v dv -> chain_rule o u v (slope du) (slope dv) = Some own ->
       P (Op o u v) (Derivative (slope own)
                       (Op And (Op And (continuous_if du) (continuous_if dv)) (continuous_if own))
                       (Op And (Op And (differentiable_if du) (differentiable_if dv))
                         (differentiable_if own)))) ->
    forall t d, differentiate x t = Some d -> P t d.
  Proof.
    intros Constant Itself Chain. induction t; intros d H; cbn [differentiate] in H;
      (destruct (mentions x _) eqn:M in H; cbn [negb] in H; [| checked; subst; now auto]);
      (destruct equal eqn:I in H; [checked; subst d; now rewrite I | try discriminate H]).
    destruct (differentiate x t1), (differentiate x t2); try discriminate H.
    destruct chain_rule eqn:Own; [injection H as <-; auto | easy].
  Qed.

  Lemma continuous_term c : continuity c -> forall t d, differentiate x t = Some d ->
    (forall s, holds (at_ (c s)) b w (continuous_if d)) -> continuity (fun s => real (at_ (c s)) b w t).
  Proof.
    intro C. refine (derivative_cases _ _ _ _).
    - intros t M _. apply continuity_const. intros ? ?. now rewrite !eval_unmentioned.
    - intros _. now rewrite (functional_extensionality _ _ (fun s => real_variable (c s))).
    - intros o u v du dv own U W Own H r.
      specialize (U (fun s => proj1 (proj1 (H s))) r). specialize (W (fun s => proj2 (proj1 (H s))) r).
      pose proof (fun s => proj2 (H s)) as Allowed. clear H. cbn beta in Allowed.
      pose proof (Allowed r) as Here.
      assert (Through : forall g, continuity_pt g (real (at_ (c r)) b w u) ->
                continuity_pt (fun s => g (real (at_ (c s)) b w u)) r) by (intro g;
                  apply (continuity_pt_comp _ g _ U)).
      destruct o; try discriminate Own; cbn [chain_rule] in Own;
        try (injection Own as <-; simpl in Here |- *; rewrite ?Q2R_zero in Here).
      + now apply continuity_pt_plus.
      + now apply continuity_pt_minus.
      + now apply continuity_pt_opp.
      + now apply continuity_pt_mult.
      + now apply continuity_pt_div.
      + cbn [eval operate toR]. destruct (literal v) as [| n | n] eqn:N.
        * injection Own as <-. apply continuity_power; try easy. simpl in Allowed.
          now rewrite Q2R_zero in Allowed.
        * erewrite (functional_extensionality (fun s => power _ _))
            by (intro; now rewrite (literal_value v _ N)).
          eapply (Through (fun y => power y _)), slope_continuous, slope_integer_power. now left.
        * erewrite (functional_extensionality (fun s => power _ _))
            by (intro; now rewrite (literal_value v _ N)).
          eapply (Through (fun y => power y _)), slope_continuous, slope_integer_power. right.
          injection Own as <-. simpl in Here. now rewrite Q2R_zero in Here.
      + now apply Through, continuity_pt_sqrt.
      + apply Through, derivable_continuous_pt, derivable_pt_exp.
      + now apply Through, continuity_ln.
      + apply Through, continuity_pt_mult; [now apply continuity_ln | now apply continuity_pt_const].
      + apply Through, continuity_sin.
      + apply Through, continuity_cos.
      + apply Through, derivable_continuous_pt, derivable_pt_atan.
  Qed.

  Lemma slope_term r : forall t d, differentiate x t = Some d ->
    holds (at_ r) b w (continuous_if d) -> holds (at_ r) b w (differentiable_if d) ->
    derivable_pt_lim (fun s => real (at_ s) b w t) r (real (at_ r) b w (slope d)).
  Proof.
    refine (derivative_cases _ _ _ _).
    - intros t M _ _. rewrite
        (functional_extensionality _ _ (fun s => f_equal toR (eval_unmentioned e x (AR s) t b w M))).
      simpl. rewrite Q2R_zero. apply derivable_pt_lim_const.
    - intros _ _. rewrite (functional_extensionality _ _ real_variable). simpl. rewrite Q2R_one.
      apply derivable_pt_lim_id.
    - intros o u v du dv own U W Own [[CU CW] C] [[DU DW] D]. specialize (U CU DU). specialize (W CW DW).
      clear CU CW DU DW. pose proof (fun g k => slope_through g _ _ _ k U) as Through. cbn beta in Through.
      destruct o; try discriminate Own; cbn [chain_rule] in Own;
        try (injection Own as <-; simpl in C, D |- *; rewrite ?Q2R_integer in * ).
      + now apply derivable_pt_lim_plus.
      + now apply derivable_pt_lim_minus.
      + now apply derivable_pt_lim_opp.
      + apply (derivable_pt_lim_mult _ _ _ _ _ U W).
      + eapply slope_is; [apply (derivable_pt_lim_div _ _ _ _ _ U W C) | unfold Rsqr; now field].
      + cbn [eval operate toR slope]. destruct (literal v) as [| n | n] eqn:N.
        * injection Own as <-. simpl in D. rewrite Q2R_zero in D. apply (slope_power _ _ _ _ _ U W D).
        * erewrite (functional_extensionality (fun s => power _ _))
            by (intro; now rewrite (literal_value v _ N)).
          eapply slope_is; [apply (Through (fun y => power y _)), slope_integer_power; now left |].
          destruct n; injection Own as <-; cbn [eval operate toR slope];
            rewrite ?(literal_value v _ N), ?Q2R_one by easy; try ring.
          rewrite <- minus_IZR, power_IZR. simpl. ring.
        * erewrite (functional_extensionality (fun s => power _ _))
            by (intro; now rewrite (literal_value v _ N)).
          injection Own as <-. simpl in C. rewrite Q2R_zero in C.
          eapply slope_is; [apply (Through (fun y => power y _)), slope_integer_power; now right |].
          cbn [eval operate toR slope]. rewrite (literal_value v _ N), Q2R_one by easy. ring.
      + eapply slope_is; [now apply Through, derivable_pt_lim_sqrt | rewrite Rinv_mult; unfold Rdiv; ring].
      + eapply slope_is; [apply Through, derivable_pt_lim_exp | ring].
      + eapply slope_is; [now apply Through, derivable_pt_lim_ln | unfold Rdiv; ring].
      + eapply slope_is; [now apply Through, derivable_pt_lim_div_scal, derivable_pt_lim_ln | unfold Rdiv;
          ring].
      + eapply slope_is; [apply Through, derivable_pt_lim_sin | ring].
      + eapply slope_is; [apply Through, derivable_pt_lim_cos | ring].
      + eapply slope_is; [apply Through, derivable_pt_lim_atan | field; nra].
  Qed.

  Theorem mean_value t d low high :
    differentiate x t = Some d -> low < high ->
    (forall s, low <= s <= high -> holds (at_ s) b w (continuous_if d)) ->
    (forall s, low < s < high -> holds (at_ s) b w (differentiable_if d)) ->
    exists s, low < s < high /\
      real (at_ high) b w t - real (at_ low) b w t = real (at_ s) b w (slope d) * (high - low).
  Proof.
    intros D Apart Closed Open.
    apply (rises (fun s => real (at_ s) b w t) (fun s => real (at_ s) b w (slope d))); [easy | |].
    - intros c C Inside. eapply continuous_term; eauto.
    - intros s S. apply slope_term; auto. apply Closed. lra.
  Qed.
End Soundness.
