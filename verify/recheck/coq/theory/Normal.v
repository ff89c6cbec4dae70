(** Normal forms. They identify what the kernel's do, under an order of their own. *)

From Coq Require Import Qabs Qround.
From Regretcheck Require Export Junctions.

Inductive form := NumberForm (p : polynomial) | VectorForm (p : polynomial) | FormulaForm (t : term)
  | OtherForm (t : term).

Definition term_of (f : form) : term :=
  match f with
  | NumberForm p => number_term p | VectorForm p => vector_term p
  | FormulaForm t => if same_sort (sort_of t) Formula then t else verdict false | OtherForm t => t
  end.
Definition as_number (f : form) : polynomial := match f with NumberForm p => p | _ => [] end.
Definition as_vector (f : form) : polynomial := match f with VectorForm p => p | _ => [] end.
Definition as_formula (f : form) : term := match f with FormulaForm t => t | _ => verdict false end.

Definition atomic (t : term) : form :=
  match sort_of t with
  | Real => NumberForm (atom t) | Vector => VectorForm (atom t) | Formula => FormulaForm t | _ => OtherForm t
  end.

(** * Comparisons with zero *)

Definition is_negative (q : Q) : bool := match Qnum q with Zneg _ => true | _ => false end.

Definition nonnegative (p : polynomial) : term :=
  match constant p with
  | Some c => verdict (negb (is_negative c))
  | None => Op AtMost (Num 0) (number_term (scaled (/ Qabs (leading p)) p))
  end.

Definition vanishes (p : polynomial) : term :=
  match constant p with Some c => verdict (is_zero c) | None => Op Equal (Num 0) (number_term (monic p)) end.

Definition vector_vanishes (p : polynomial) : term :=
  match p with [] => verdict true | _ => Op VectorEqual (Op0 Zero) (vector_term (monic p)) end.

(** * Functions of numbers *)

Definition exact_value (o : operator) (c : Q) : option Q :=
  match o with
  | Exp | Cos => if is_zero c then Some 1%Q else None
  | Sin | Atan => if is_zero c then Some 0%Q else None
  | Log | Log2 => if is_zero (c - 1) then Some 0%Q else None
  | Abs => Some (Qabs c)
  | Floor => Some (Qfloor c # 1)
  | Ceil => Some (Qceiling c # 1)
  | Sqrt => let root := Z.sqrt (Qnum c) # Pos.sqrt (Qden c) in if is_zero (root * root - c) then Some root
    else None
  | _ => None
  end.

Definition applied (o : operator) (p : polynomial) : polynomial :=
  match match constant p with Some c => exact_value o c | None => None end with
  | Some c => number c
  | None => atom (Op1 o (number_term p))
  end.

Definition rounded (o : operator) (p : polynomial) : polynomial :=
  if is_integer (number_term p) then p else applied o p.

Definition extreme (least : bool) (p q : polynomial) : polynomial :=
  match constant p, constant q with
  | Some c, Some d => if eqb (is_negative (c - d)) least then p else q
  | _, _ => atom (in_order (if least then Min else Max) (number_term p) (number_term q))
  end.

Definition small_integer (p : polynomial) : option Z :=
  match constant p with Some (n # 1) => if (Z.abs n <=? 64)%Z then Some n else None | _ => None end.

Definition is_number (p : polynomial) (c : Q) : bool :=
  match constant p with Some d => is_zero (d - c) | None => false end.

(** [square] is the square of the base, where that has a better form. *)
Definition power_form (base exponent : polynomial) (square : option polynomial) : polynomial :=
  if is_number base 1 then number 1 else
  if is_number exponent (1 # 2) then applied Sqrt base else
  match small_integer exponent, square with
  | Some (Zneg n), _ => raised (reciprocal base) (Pos.to_nat n)
  | Some (Zpos n~0), Some p => raised p (Pos.to_nat n)
  | Some (Zpos n), _ => raised base (Pos.to_nat n)
  | _, _ => atom (Op Pow (number_term base) (number_term exponent))
  end.

Definition norm_form (v : polynomial) : polynomial :=
  match v with [] => [] | _ => scaled (Qabs (leading v)) (atom (Op1 Norm (vector_term (monic v)))) end.

(** * Sums: one atom for each monomial of the body, with the factors free of the index taken out *)

Definition inside (m : monomial) : monomial := filter (uses 0) m.
Definition outside (m : monomial) : monomial := map lower (filter (fun a => negb (uses 0 a)) m).

Definition summed (low high : term) (m : monomial) : monomial :=
  join [Bind SumOver low high (monomial_term (inside m) 1)] (outside m).

Definition vector_summed (low high : term) (m : monomial) : monomial :=
  let v := hd Nil m in
  if uses 0 v then Bind VectorSumOver low high (Op Scale (monomial_term (inside (tl m)) 1) v) :: outside
    (tl m)
  else lower v :: summed low high (tl m).

Definition bind_form (o : binder) (low high : term) (body : form) : form :=
  match o with
  | SumOver => NumberForm (extend (fun m => [(summed low high m, 1%Q)]) (as_number body))
  | VectorSumOver => VectorForm (extend (fun m => [(vector_summed low high m, 1%Q)]) (as_vector body))
  | All => FormulaForm match decided (as_formula body) with Some yes => verdict yes | None =>
    ForAll (as_formula body) end
  | _ => atomic (Bind o low high (term_of body))
  end.

Definition average_form (o : average) (body time : form) : form :=
  match o with
  | Surely => FormulaForm (if random (as_formula body) then Avg Surely (as_formula body) Nil
    else as_formula body)
  | _ => atomic (Avg o (term_of body) (term_of time))
  end.

Definition operator_form (o : operator) (a b : form) : form :=
  let p := as_number a in let q := as_number b in let u := as_vector a in let v := as_vector b in
  match o with
  | Truth => FormulaForm (verdict true)
  | Falsity => FormulaForm (verdict false)
  | And => FormulaForm (junction true (as_formula a) (as_formula b))
  | Or => FormulaForm (junction false (as_formula a) (as_formula b))
  | Not => FormulaForm (negation (as_formula a))
  | Implies => FormulaForm (junction false (negation (as_formula a)) (as_formula b))
  | AtMost => FormulaForm (nonnegative (minus q p))
  | Less => FormulaForm (negation (nonnegative (minus p q)))
  | Equal => FormulaForm (vanishes (minus q p))
  | VectorEqual => FormulaForm (vector_vanishes (minus v u))
  | Plus => NumberForm (plus p q)
  | Minus => NumberForm (minus p q)
  | Neg => NumberForm (opposite p)
  | Times => NumberForm (times p q)
  | Div => NumberForm (times p (reciprocal q))
  | Pow => NumberForm (power_form p q None)
  | Min => NumberForm (extreme true p q)
  | Max => NumberForm (extreme false p q)
  | Floor | Whole => NumberForm (rounded Floor p)
  | Ceil => NumberForm (rounded Ceil p)
  | Abs | Sqrt | Exp | Log | Log2 | Sin | Cos | Atan => NumberForm (applied o p)
  | Zero => VectorForm []
  | VectorPlus => VectorForm (plus u v)
  | VectorMinus => VectorForm (minus u v)
  | VectorNeg => VectorForm (opposite u)
  | Scale => VectorForm (times_vector p v)
  | ScaleRight => VectorForm (times_vector q u)
  | VectorDiv => VectorForm (times_vector (reciprocal q) u)
  | Dot => NumberForm (inner u v)
  | Norm => NumberForm (norm_form u)
  | _ => atomic (Op o (term_of a) (term_of b))
  end.

Definition choice_form (o : operator) (condition yes no : form) : form :=
  match decided (as_formula condition), o with
  | Some which, Ite => NumberForm (as_number (if which then yes else no))
  | Some which, VectorIte => VectorForm (as_vector (if which then yes else no))
  | _, _ => atomic (Op o (term_of condition) (Op Pair (term_of yes) (term_of no)))
  end.

Fixpoint normal (t : term) : form :=
  match t with
  | Nil => OtherForm Nil
  | Num q => NumberForm (number q)
  | Bound _ => NumberForm (atom t)
  | Var s a => atomic (Var s (term_of (normal a)))
  | Op Pow (Op Norm a _) b =>
      let v := as_vector (normal a) in
        NumberForm (power_form (norm_form v) (as_number (normal b)) (Some (inner v v)))
  | Op ((Ite | VectorIte) as o) c (Op Pair a b) => choice_form o (normal c) (normal a) (normal b)
  | Op o a b => operator_form o (normal a) (normal b)
  | Bind o low high body => bind_form o (term_of (normal low)) (term_of (normal high)) (normal body)
  | Avg o body time => average_form o (normal body) (normal time)
  end.

Definition polynomial_of (t : term) : polynomial := as_number (normal t).
Definition same (t u : term) : bool :=
  if equal t u then true else equal (term_of (normal t)) (term_of (normal u)).

(** * Soundness *)

Lemma is_negative_spec q : is_negative q = true <-> Q2R q < 0.
Proof.
  rewrite <- Q2R_zero. transitivity (q < 0)%Q; [| split; auto using Qlt_Rlt, Rlt_Qlt].
  destruct q as [[] d]; unfold Qlt; simpl; easy.
Qed.

Lemma not_negative_spec q : is_negative q = false <-> 0 <= Q2R q.
Proof. rewrite <- not_true_iff_false, is_negative_spec. lra. Qed.

Lemma Q2R_abs q : Q2R (Qabs q) = Rabs (Q2R q).
Proof.
  apply Qabs_case; intros H%Qle_Rle; rewrite Q2R_zero in H; [now rewrite Rabs_pos_eq |].
  now rewrite Q2R_opp, Rabs_left1.
Qed.

Lemma floor_Q2R q : floor (Q2R q) = Qfloor q.
Proof.
  apply floor_unique. rewrite <- plus_IZR, <- !Q2R_integer.
  split; [apply Qle_Rle, Qfloor_le | apply Qlt_Rlt, Qlt_floor].
Qed.

Section Soundness.
  Context {V : InnerProductSpace} {Omega : FilteredExpectation V} (e : valuation Omega).
  Implicit Types w : Omega.

  Definition stands_for b w (f : form) (a : val V) : Prop :=
    match f with
    | NumberForm p => a = AR (worth e b w p)
    | VectorForm p => a = AV (toV a) /\ forall u, along e b w u p = dot (toV a) u
    | FormulaForm t => a = AP (holds e b w t)
    | OtherForm t => a = eval e b w t /\ toR a = 0 /\ toV a = origin /\ toP a = False
    end.

  Section Here.
    Context (b : nat -> Z) (w : Omega).

    Lemma stands_term f a : stands_for b w f a -> eval e b w (term_of f) = a.
    Proof.
      destruct f; simpl.
      - intros ->. apply eval_number_term.
      - intros [-> H]. rewrite eval_vector by now destruct p as [| []]. f_equal.
        apply vector_ext. intro. now rewrite dot_vector_term.
      - intros ->. destruct same_sort eqn:Sort; [checked; now apply eval_formula |].
        rewrite (eval_not_formula e b w t); [easy | intro H; now rewrite H in Sort].
      - now intros [].
    Qed.

    Lemma stands_number f a : stands_for b w f a -> worth e b w (as_number f) = toR a.
    Proof. destruct f; simpl; [intros -> | intros [-> _] | intros -> | intros (_ & -> & _)]; easy. Qed.

    Lemma stands_vector f a : stands_for b w f a -> forall u, along e b w u (as_vector f) = dot (toV a) u.
    Proof.
      destruct f; simpl; [intros -> | now intros [] | intros -> | intros (_ & _ & -> & _)]; intro; simpl;
        now bilinear.
    Qed.

    Lemma stands_formula f a : stands_for b w f a -> holds e b w (as_formula f) = toP a.
    Proof. destruct f; simpl; [intros -> | intros [-> _] | intros -> | intros (_ & _ & _ & ->)]; easy. Qed.

    Lemma stands_atomic t : stands_for b w (atomic t) (eval e b w t).
    Proof.
      unfold atomic. destruct (sort_of t) eqn:Sort; cbn [stands_for].
      - now destruct t as [| | | [? [] ?] | [] | [] | []].
      - rewrite worth_atom. now apply eval_real.
      - split; [now apply eval_vector | intro; apply along_atom].
      - now apply eval_formula.
      - split; [easy |]. rewrite eval_sort; now rewrite Sort.
      - split; [easy |]. rewrite eval_sort; now rewrite Sort.
      - now destruct t as [| | | [? [] ?] | [] | [] | []].
    Qed.

    Lemma vector_term_of p v : (forall u, along e b w u p = dot v u) -> toV (eval e b w (vector_term p)) = v.
    Proof. intro. apply vector_ext. intro. now rewrite dot_vector_term. Qed.

    Lemma vector_term_monic p v :
      (forall u, along e b w u p = dot v u) ->
        v = (Q2R (leading p) * toV (eval e b w (vector_term (monic p))))%V.
    Proof. intro H. apply vector_ext. intro. now rewrite dot_scale, dot_vector_term, <- weigh_monic. Qed.

    Lemma holds_nonnegative p : holds e b w (nonnegative p) <-> 0 <= worth e b w p.
    Proof.
      unfold nonnegative. destruct constant eqn:C.
      - now rewrite holds_verdict, negb_true_iff, not_negative_spec, (worth_constant _ _ _ _ _ C).
      - cbn [eval]. rewrite eval_number_term, weigh_scaled, Q2R_inverse, Q2R_abs, Q2R_zero. simpl.
        pose proof (Rinv_0_lt_compat _ (Rabs_pos_lt _ (leading_nonzero p))). split; nra.
    Qed.

    Lemma holds_vanishes p : holds e b w (vanishes p) <-> worth e b w p = 0.
    Proof.
      unfold vanishes. destruct constant eqn:C.
      - now rewrite holds_verdict, is_zero_spec, (worth_constant _ _ _ _ _ C).
      - cbn [eval]. rewrite eval_number_term, Q2R_zero, (weigh_monic _ p). simpl.
        split; [intros <-; ring | now intros [H%leading_nonzero |]%Rmult_integral].
    Qed.

    Lemma holds_vector_vanishes p v :
      (forall u, along e b w u p = dot v u) -> holds e b w (vector_vanishes p) <-> v = origin.
    Proof.
      intro H. unfold vector_vanishes. destruct p as [| x p'] eqn:P.
      - split; [| easy]. intros _. apply dot_zero. now rewrite <- H.
      - rewrite <- P in *. clear P. rewrite (vector_term_monic _ _ H). cbn [eval operate toP toV].
        split; [intros <-; vectors |]. intro Z. symmetry. apply dot_zero.
        apply (Rmult_eq_reg_l (Q2R (leading p))); [| apply leading_nonzero].
        rewrite <- dot_scale, Z. bilinear. ring.
    Qed.

    Lemma worth_applied o p : worth e b w (applied o p) = toR (operate o (AR (worth e b w p)) (ANil : val V)).
    Proof.
      assert (Atom : worth e b w (atom (Op1 o (number_term p)))
        = toR (operate o (AR (worth e b w p)) (ANil : val V))).
      { rewrite worth_atom. cbn [eval]. now rewrite eval_number_term. }
      unfold applied. destruct constant as [c |] eqn:C; [| easy]. destruct exact_value eqn:Exact; [| easy].
      clear Atom. rewrite worth_number, (worth_constant _ _ _ _ _ C).
      destruct o; try discriminate Exact; cbn [exact_value operate toR] in *;
        try (destruct is_zero eqn:Z in Exact; [apply is_zero_spec in Z | easy]); injection Exact as <-;
        rewrite ?Q2R_minus, ?Q2R_one in Z || idtac; rewrite ?Q2R_integer.
      - apply Q2R_abs.
      - now rewrite floor_Q2R.
      - unfold ceil. now rewrite <- Q2R_opp, floor_Q2R.
      - rewrite Q2R_mult in Z. apply Rminus_diag_uniq in Z as <-. rewrite sqrt_square; [easy |].
        apply not_negative_spec. unfold is_negative. simpl. generalize (Z.sqrt_nonneg (Qnum c)).
        now destruct Z.sqrt.
      - now rewrite Z, exp_0.
      - apply Rminus_diag_uniq in Z as ->. now rewrite ln_1.
      - apply Rminus_diag_uniq in Z as ->. unfold log2. rewrite ln_1. lra.
      - now rewrite Z, sin_0.
      - now rewrite Z, cos_0.
      - now rewrite Z, atan_0.
    Qed.

    Lemma worth_rounded o p :
      o = Floor \/ o = Ceil ->
        worth e b w (rounded o p) = toR (operate o (AR (worth e b w p)) (ANil : val V)).
    Proof.
      intro O. unfold rounded. destruct is_integer eqn:Int; [| apply worth_applied].
      destruct (eval_integer e w _ b Int) as [n N]. rewrite eval_number_term in N. injection N as ->.
      destruct O as [-> | ->]; simpl; now rewrite ?floor_IZR, ?ceil_IZR.
    Qed.

    Lemma worth_extreme least p q :
      worth e b w (extreme least p q) = (if least then Rmin else Rmax) (worth e b w p) (worth e b w q).
    Proof.
      unfold extreme. destruct (constant p) as [c |] eqn:C; [destruct (constant q) as [d |] eqn:D |].
      2, 3: rewrite worth_atom; unfold in_order; destruct compare, least; simpl; rewrite !eval_number_term;
        simpl; auto using Rmin_comm, Rmax_comm.
      apply (worth_constant e b w) in C, D.
      destruct is_negative eqn:N; [apply is_negative_spec in N | apply not_negative_spec in N];
        rewrite Q2R_minus in N; destruct least; simpl; unfold Rmin, Rmax; destruct Rle_dec; lra.
    Qed.

    Lemma worth_is_number p c : is_number p c = true -> worth e b w p = Q2R c.
    Proof.
      unfold is_number. destruct constant eqn:C; [| easy].
      rewrite is_zero_spec, Q2R_minus, (worth_constant _ _ _ _ _ C). lra.
    Qed.

    Lemma worth_power base exponent square :
      (forall p, square = Some p -> worth e b w p = worth e b w base ^ 2) ->
      worth e b w (power_form base exponent square) = power (worth e b w base) (worth e b w exponent).
    Proof.
      intro Square. unfold power_form. destruct (is_number base) eqn:One.
      { now rewrite worth_number, (worth_is_number _ _ One), Q2R_one, power_one. }
      destruct (is_number exponent) eqn:Half.
      { rewrite worth_applied, (worth_is_number _ _ Half). simpl. rewrite <- power_half. f_equal. lra. }
      destruct small_integer as [n |] eqn:Small.
      2: { rewrite worth_atom. simpl. now rewrite !eval_number_term. }
      assert (N : worth e b w exponent = IZR n).
      { unfold small_integer in Small. destruct constant as [[m []] |] eqn:C; try easy.
        destruct Z.leb; [| easy]. injection Small as ->. rewrite <- Q2R_integer. now apply worth_constant. }
      destruct n as [| n | n].
      - rewrite worth_atom. simpl. now rewrite !eval_number_term.
      - rewrite N, power_IZR. destruct n, square; rewrite worth_raised; try reflexivity.
        rewrite (Square _ eq_refl), <- pow_mult, <- Pos2Nat.inj_xO. reflexivity.
      - now rewrite N, power_IZR, worth_raised, worth_reciprocal, pow_inv.
    Qed.

    Lemma worth_norm p v : (forall u, along e b w u p = dot v u) -> worth e b w (norm_form p) = norm v.
    Proof.
      intro H. unfold norm_form. destruct p as [| x p'] eqn:P.
      - unfold norm. rewrite <- H. simpl. now rewrite sqrt_0.
      - rewrite <- P in *. now rewrite (vector_term_monic _ _ H), norm_scale, weigh_scaled, worth_atom,
          Q2R_abs.
    Qed.

    Lemma worth_dot p q u v :
      (forall x, along e b w x p = dot u x) -> (forall x, along e b w x q = dot v x) ->
        worth e b w (inner p q) = dot u v.
    Proof. intros U W. now rewrite worth_inner, (vector_term_of _ _ U), (vector_term_of _ _ W). Qed.

    Lemma stands_operator o f g x y :
      stands_for b w f x -> stands_for b w g y -> stands_for b w (operator_form o f g) (operate o x y).
    Proof.
      intros F G.
      assert (Atomic : stands_for b w (atomic (Op o (term_of f) (term_of g))) (operate o x y)).
      { rewrite <- (stands_term _ _ F), <- (stands_term _ _ G). apply (stands_atomic (Op o _ _)). }
      pose proof (stands_vector _ _ F) as U. pose proof (stands_vector _ _ G) as W.
      destruct o; try exact Atomic; clear Atomic; cbn [operator_form stands_for operate toV];
        lazymatch goal with
        | |- AR _ = _ => apply f_equal
        | |- AP _ = _ => apply f_equal, propositional_extensionality
        | |- _ => split; [reflexivity | intro; bilinear]
        end;
        rewrite ?holds_junction, ?holds_negation, ?holds_nonnegative, ?holds_vanishes, ?weigh_minus,
          ?weigh_plus,
          ?weigh_opposite, ?worth_times, ?along_times, ?worth_reciprocal, ?worth_extreme, ?worth_applied,
          ?worth_rounded, ?worth_power, ?U, ?W, ?(stands_number _ _ F), ?(stands_number _ _ G),
          ?(stands_formula _ _ F), ?(stands_formula _ _ G) by (auto; discriminate);
        try reflexivity; try lra; try tauto.
      - rewrite (holds_vector_vanishes _ (toV y - toV x)%V)
          by (intro; rewrite weigh_minus, U, W; bilinear; ring).
        split; [intros ->; vectors |]. intro Z. apply vector_ext. intro u.
        apply (f_equal (fun v => dot v u)) in Z. revert Z. bilinear. lra.
      - symmetry. now apply worth_dot.
      - symmetry. now apply worth_norm.
    Qed.

    Lemma stands_choice o c f g p x y :
      stands_for b w c p -> stands_for b w f x -> stands_for b w g y ->
      stands_for b w (choice_form o c f g) (operate o p (APair x y)).
    Proof.
      intros C F G.
      assert (Atomic : stands_for b w (atomic (Op o (term_of c) (Op Pair (term_of f) (term_of g))))
        (operate o p (APair x y))).
      { rewrite <- (stands_term _ _ C), <- (stands_term _ _ F), <- (stands_term _ _ G).
        apply (stands_atomic (Op o _ (Op Pair _ _))). }
      unfold choice_form. destruct decided as [which |] eqn:D; [| easy].
      apply (holds_decided e b w) in D. rewrite (stands_formula _ _ C) in D.
      destruct o; try exact Atomic; simpl;
        (destruct which; [rewrite If_yes by tauto | rewrite If_no by now rewrite D]);
        try (split; [easy | now apply stands_vector]); f_equal; symmetry; now apply stands_number.
    Qed.

    Lemma product_split k m :
      product e (push k b) w m = product e b w (outside m) * product e (push k b) w (inside m).
    Proof.
      unfold outside, inside. induction m as [| a m IH]; simpl; [ring |].
      destruct (uses 0 a) eqn:U; simpl; rewrite IH, ?(eval_lower e b w k) by easy; ring.
    Qed.

    Lemma Sum_weigh l h (f : Z -> monomial -> R) p :
      Sum l h (fun k => weigh (f k) p) = weigh (fun m => Sum l h (fun k => f k m)) p.
    Proof.
      induction p; simpl; [| now rewrite Sum_linear, IHp].
      apply (over_related (fun x _ => x = 0) _ Rplus _ 0 _ _ (fun _ => 0)); intros; lra.
    Qed.

    Lemma product_summed low high m :
      product e b w (summed low high m)
      = Sum (toZ (eval e b w low)) (toZ (eval e b w high)) (fun k => product e (push k b) w m).
    Proof.
      unfold summed. rewrite product_join. simpl. rewrite Rmult_1_r, Rmult_comm, <- Sum_scale.
      apply over_ext. intros k _. rewrite eval_monomial_term, Q2R_one, (product_split k m). simpl. ring.
    Qed.

    Lemma along_summed u low high m :
      product_along e b w u (vector_summed low high m)
      = Sum (toZ (eval e b w low)) (toZ (eval e b w high)) (fun k => product_along e (push k b) w u m).
    Proof.
      unfold vector_summed, product_along. destruct uses eqn:U; cbn [hd tl].
      - simpl. rewrite dot_VectorSum, Rmult_comm, <- Sum_scale. apply over_ext. intros k _.
        rewrite dot_scale, eval_monomial_term, Q2R_one, (product_split k (tl m)). simpl. ring.
      - rewrite product_summed, <- Sum_scale. apply over_ext. intros k _. now rewrite (eval_lower e b w k).
    Qed.
  End Here.

  Lemma stands_bind b w o low high f (body : Z -> val V) :
    (forall k, stands_for (push k b) w f (body k)) ->
    stands_for b w (bind_form o low high f)
      (range_over o (toZ (eval e b w low)) (toZ (eval e b w high)) body).
  Proof.
    intro F.
    assert (Atomic : stands_for b w (atomic (Bind o low high (term_of f)))
                       (range_over o (toZ (eval e b w low)) (toZ (eval e b w high)) body)).
    { rewrite <- (functional_extensionality _ _ (fun k => stands_term _ _ _ _ (F k))).
      apply (stands_atomic b w (Bind o _ _ _)). }
    destruct o; try exact Atomic; clear Atomic; cbn [bind_form stands_for range_over toV].
    - apply f_equal, propositional_extensionality. pose proof (fun k => stands_formula _ _ _ _ (F k)) as H.
      destruct decided eqn:D; [rewrite holds_verdict | simpl]; split; intro X; try intro k.
      + specialize (X 0%Z). now rewrite <- H, holds_decided in X by eassumption.
      + now rewrite <- H, holds_decided by eassumption.
      + now rewrite H.
      + now rewrite <- H.
    - f_equal. rewrite <- (functional_extensionality _ _ (fun k => stands_number _ _ _ _ (F k))), Sum_weigh,
        weigh_extend.
      apply weigh_ext. intro m. cbn [weigh fst snd]. rewrite product_summed, Q2R_one. ring.
    - split; [easy |]. intro u. rewrite dot_VectorSum.
      rewrite <- (functional_extensionality _ _ (fun k => stands_vector _ _ _ _ (F k) u)), Sum_weigh,
        weigh_extend.
      apply weigh_ext. intro m. cbn [weigh fst snd]. rewrite along_summed, Q2R_one. ring.
  Qed.

  Lemma stands_average b w o f g (body : Omega -> val V) time :
    (forall w, stands_for b w f (body w)) -> stands_for b some_outcome g time ->
    stands_for b w (average_form o f g) (average_over o body (toZ time) w).
  Proof.
    intros F G.
    assert (Atomic : stands_for b w (atomic (Avg o (term_of f) (term_of g)))
      (average_over o body (toZ time) w)).
    { rewrite <- (functional_extensionality _ _ (fun w => stands_term _ _ _ _ (F w))),
        <- (stands_term _ _ _ _ G).
      apply (stands_atomic b w (Avg o _ _)). }
    destruct o; try exact Atomic. simpl. apply f_equal, propositional_extensionality.
    pose proof (fun w => stands_formula _ _ _ _ (F w)) as H.
    destruct random eqn:Random; simpl; split; intro X; try intro w'.
    - now rewrite H.
    - now rewrite <- H.
    - now rewrite H.
    - now rewrite <- H, (eval_fixed e w' w).
  Qed.

  Theorem normal_sound t : forall b w, stands_for b w (normal t) (eval e b w t).
  Proof.
    induction t as [[| q | | s | o x y | o x y z |] IH] using size_induction; intros b w.
    - easy.
    - cbn [normal stands_for eval]. now rewrite worth_number.
    - cbn [normal stands_for]. now rewrite worth_atom.
    - cbn [normal eval]. rewrite <- (stands_term _ _ _ _ (IH b w)). apply (stands_atomic b w (Var s _)).
    - destruct IH as (X & Y & Left & Right).
      pose proof (stands_operator b w o _ _ _ _ (X b w) (Y b w)) as Usual.
      destruct o; try exact Usual.
      + destruct x as [| | | | [] v ? | |]; try exact Usual.
        pose proof (stands_vector _ _ _ _ (Left b w)) as U.
        cbn [normal stands_for eval operate toR].
        rewrite worth_power, (worth_norm _ _ _ _ U), (stands_number _ _ _ _ (Y b w)); [easy |].
        intros ? [= <-]. rewrite (worth_dot _ _ _ _ _ _ U U), (worth_norm _ _ _ _ U), <- norm_square. ring.
      + destruct y as [| | | | [] | |]; try exact Usual. now apply (stands_choice b w Ite).
      + destruct y as [| | | | [] | |]; try exact Usual. now apply (stands_choice b w VectorIte).
    - destruct IH as (X & Y & Z). cbn [normal eval].
      rewrite <- (stands_term _ _ _ _ (X b w)), <- (stands_term _ _ _ _ (Y b w)). now apply stands_bind.
    - now apply stands_average.
  Qed.

  Lemma worth_polynomial_of b w t : worth e b w (polynomial_of t) = real e b w t.
  Proof. apply stands_number, normal_sound. Qed.

  Lemma eval_same b w t u : same t u = true -> eval e b w t = eval e b w u.
  Proof.
    intros [H | H]%orb_prop; checked; [now subst |].
    rewrite <- (stands_term _ _ _ _ (normal_sound t b w)), H. apply stands_term, normal_sound.
  Qed.
End Soundness.
