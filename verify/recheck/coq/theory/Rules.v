(** The kernel's rules, as a function from premises to a conclusion, and the proof that each is sound. *)

From Coq Require Import MSetPositive.
From Regretcheck Require Export Calculus Outcomes Certificates.

Inductive rule :=
| Cite | Assume | Discharge | ModusPonens | Conjoin | Conjunct | Restate | Generalize | Specialize
| Instantiate | Rewrite | Congruence | Branches | LeastBound | Induction | Certificate | Integrality
| Enclosure | MeanValue | InEveryOutcome | InThisOutcome | MeasurableParts.

(** A hypothesis is kept as its place in the proof's table of terms. *)
Record sequent := Sequent { hypotheses : PositiveSet.t; conclusion : term }.

(** Decides a comparison from bounds on its unknowns. Enclosure.v has one. *)
Definition oracle := term -> list term -> bool.

Definition sound_oracle (decide : oracle) : Prop :=
  forall V (Omega : FilteredExpectation V) (e : valuation Omega) b w goal bounds,
  decide goal bounds = true -> Forall (fun t => holds e b w t) bounds -> holds e b w goal.

Definition provided {A} (condition : bool) (result : A) : option A := if condition then Some result else None.

Fixpoint items (t : term) : list term := match t with Op Pair a rest => a :: items rest | _ => [] end.

Fixpoint as_families (parts : list term) : families :=
  match parts with Var s _ :: body :: rest => (s, body) :: as_families rest | _ => [] end.

Fixpoint conjunct (t : term) (n : nat) : term :=
  match t, n with Op And a _, O => a | Op And _ rest, S m => conjunct rest m | _, _ => Op0 Truth end.

Definition count (t : term) : nat := Z.to_nat (literal t).
Definition has_symbol_sort (k : sort) (s : symbol) : bool := same_sort (symbol_sort s) k.

(** The two sides of an equation, and whether it holds in every outcome. *)
Definition sides (t : term) : option (term * term) :=
  match t with
  | Op Equal x y => provided (same_sort (sort_of x) Real && same_sort (sort_of y) Real) (x, y)
  | Op VectorEqual x y => provided (same_sort (sort_of x) Vector && same_sort (sort_of y) Vector) (x, y)
  | _ => None
  end.

Definition rewritten (equation t : term) : option term :=
  let (surely, equality) :=
    match equation with Avg Surely x _ => (true, x) | _ => (negb (random equation), equation) end in
  option_map (fun xy => replace surely (fst xy) (snd xy) t) (sides equality).

Definition equate (x y : term) : term := Op (match sort_of x with Vector => VectorEqual | _ => Equal end) x y.

Definition branches (choice : term) : option term :=
  match choice with
  | Op (Ite | VectorIte) c (Op Pair x y) =>
      Some (conjunction [Op Implies c (equate choice x); Op Or c (Op Or (equate choice y) (Op0 Falsity))])
  | _ => None
  end.

(** The rules that hold in each valuation and outcome by itself. *)
Definition follows (known : list term) (decide : oracle) (r : rule) (premises details : list term) :
  option term :=
  let first := nth 0 premises (Op0 Truth) in let second := nth 1 premises (Op0 Truth) in
  let detail n := nth n details Nil in
  match r with
  | Cite => nth_error known (count (detail 0%nat))
  | ModusPonens => match first with Op Implies x y => provided (same second x) y | _ => None end
  | Conjoin => Some (conjunction premises)
  | Conjunct => Some (conjunct first (count (detail 0%nat)))
  | Restate => provided (same first (detail 0%nat)) (detail 0%nat)
  | Specialize =>
      match first with
      | Bind All _ _ body => provided (can_open body (detail 0%nat)) (body_at body (detail 0%nat))
      | _ => None
      end
  | Rewrite => rewritten first second
  | Congruence => option_map (equate (detail 0%nat)) (rewritten first (detail 0%nat))
  | Branches => branches (detail 0%nat)
  | Certificate => provided (refutes details premises) (Op0 Falsity)
  | Integrality =>
      provided (is_integer (detail 0%nat))
        (Op Implies (Op Less (Num 0) (detail 0%nat)) (Op AtMost (Num 1) (detail 0%nat)))
  | Enclosure => provided (decide (detail 0%nat) premises) (detail 0%nat)
  | InThisOutcome => match first with Avg Surely x _ => Some x | _ => None end
  | MeasurableParts =>
      let parts := skipn 2 details in
      provided (follows_from parts (detail 1%nat) (detail 0%nat))
        (Op Implies (conjunction parts) (Avg Measurable (detail 0%nat) (detail 1%nat)))
  | _ => None
  end.

Section Rules.
  Context (known : list term) (decide : oracle) (table : positive -> term).

  Definition each_hypothesis (check : term -> bool) (p : sequent) : bool :=
    forallb (fun h => check (table h)) (PositiveSet.elements (hypotheses p)).

  Definition arbitrary (s : symbol) : sequent -> bool := each_hypothesis (fun t => negb (mentions s t)).

  (** Whether p shows the formula for each value of s, with no other use of s. *)
  Definition shows (s : symbol) (p : sequent) (formula : term) : bool :=
    arbitrary s p && same (conclusion p) formula.

  Definition generalize (s : symbol) (body : term) (p : sequent) : option term :=
    provided (has_symbol_sort Integer s && negb (mentions s body) && can_open body (Var s Nil) &&
              shows s p (body_at body (Var s Nil)))
      (ForAll body).

  Definition induct (s : symbol) (start body : term) (base step : sequent) : option term :=
    let n := Var s Nil in let next := Op Plus n (Num 1) in
    provided (has_symbol_sort Integer s && is_integer start && negb (mentions s start || mentions s body) &&
              can_open body start && can_open body n && can_open body next &&
              same (conclusion base) (body_at body start) &&
              shows s step (Op Implies (Op And (Op AtMost start n) (body_at body n)) (body_at body next)))
      (ForAll (Op Implies (Op AtMost (lift start) (Bound 0)) body)).

  Definition least_bound (x y : symbol) (domain bound : term) (p : sequent) : option term :=
    let inside := Op And (Op Member (Var x Nil) domain) (Op Member (Var y Nil) domain) in
    provided (has_symbol_sort Vector x && has_symbol_sort Vector y && negb (same_symbol x y) &&
              negb (mentions x domain || mentions x bound || mentions y domain || mentions y bound) &&
              arbitrary x p &&
              shows y p (Op Implies inside
                (Op AtMost (Op1 Norm (Op VectorMinus (Var x Nil) (Var y Nil))) bound)))
      (Op AtMost (Op1 Diam domain) bound).

  Definition monotone (x : symbol) (f low high : term) (strict : bool) (closed open : sequent) :
    option term :=
    let order := if strict then Less else AtMost in
    let between o := Op And (Op o low (Var x Nil)) (Op o (Var x Nil) high) in
    let f_at point := replace false (Var x Nil) point f in
    match differentiate x f with
    | Some d =>
        provided (has_symbol_sort Real x && negb (mentions x low || mentions x high) &&
                  same_sort (sort_of low) Real && same_sort (sort_of high) Real &&
                  negb (mentions x (f_at low) || mentions x (f_at high)) &&
                  shows x closed (Op Implies (between AtMost) (continuous_if d)) &&
                  shows x open (Op Implies (between Less)
                    (Op And (differentiable_if d) (Op order (Num 0) (slope d)))))
          (Op Implies (Op order low high) (Op order (f_at low) (f_at high)))
    | None => None
    end.

  Definition all_hypotheses (premises : list sequent) : PositiveSet.t :=
    fold_right (fun p => PositiveSet.union (hypotheses p)) PositiveSet.empty premises.

  Definition trivial_sequent : sequent := Sequent PositiveSet.empty (Op0 Truth).
  Definition symbol_in (t : term) : symbol := match t with Var s _ => s | _ => Symbol 1 Tuple false end.

  (** The rules that keep their premises' hypotheses. *)
  Definition concluded (r : rule) (premises : list sequent) (details : list term) : option term :=
    let first := nth 0 premises trivial_sequent in let second := nth 1 premises trivial_sequent in
    let detail n := nth n details Nil in let s := symbol_in (detail 0%nat) in
    match r with
    | Generalize => generalize s (detail 1%nat) first
    | Induction => induct s (detail 1%nat) (detail 2%nat) first second
    | LeastBound => least_bound s (symbol_in (detail 1%nat)) (detail 2%nat) (detail 3%nat) first
    | MeanValue =>
        let strict := equal (detail 4%nat) (Op0 Truth) in
        monotone s (detail 1%nat) (detail 2%nat) (detail 3%nat) strict first second
    | InEveryOutcome =>
        provided (each_hypothesis (fun t => negb (random t)) first) (Avg Surely (conclusion first) Nil)
    | _ => follows known decide r (map conclusion premises) details
    end.

  Definition instantiate (values : families) (after : list positive) (p : sequent) : option sequent :=
    provided (can_substitute values false (conclusion p) &&
              each_hypothesis (fun t => can_substitute values false t &&
                among (substitute values t) (map table after)) p)
      (Sequent (fold_right PositiveSet.add PositiveSet.empty after) (substitute values (conclusion p))).

  Definition derive (r : rule) (premises : list sequent) (details : list positive) : option sequent :=
    let first := nth 0 premises trivial_sequent in let h := hd xH details in
    match r with
    | Assume => Some (Sequent (PositiveSet.singleton h) (table h))
    | Discharge =>
        Some (Sequent (PositiveSet.remove h (hypotheses first)) (Op Implies (table h) (conclusion first)))
    | Instantiate => instantiate (as_families (items (table h))) (tl details) first
    | _ => option_map (Sequent (all_hypotheses premises)) (concluded r premises (map table details))
    end.

  (** * Soundness *)

  Context (known_valid : Forall valid known) (decide_sound : sound_oracle decide).
  Context {V : InnerProductSpace} {Omega : FilteredExpectation V}.
  Implicit Types (e : valuation Omega) (w : Omega).

  Definition met e b w (set : PositiveSet.t) : Prop :=
    forall h, PositiveSet.In h set -> holds e b w (table h).
  Definition true_sequent (p : sequent) : Prop :=
    forall e b w, met e b w (hypotheses p) -> holds e b w (conclusion p).

  Ltac granted H :=
    unfold provided in H;
    match type of H with (if ?c then _ else _) = _ => destruct c eqn:?;
      [injection H as <-; checked | discriminate H] end.

  Lemma holds_conjunction e b w parts :
    holds e b w (conjunction parts) <-> Forall (fun t => holds e b w t) parts.
  Proof. induction parts; simpl; rewrite ?Forall_cons_iff, ?Forall_nil_iff; tauto. Qed.

  Lemma Forall_nth_default {A} (P : A -> Prop) l d : Forall P l -> P d -> forall n, P (nth n l d).
  Proof. induction 1; intros ? []; simpl; auto. Qed.

  Lemma eval_sides e b w t x y : sides t = Some (x, y) -> holds e b w t -> eval e b w y = eval e b w x.
  Proof.
    destruct t as [| | | | [] | |]; try discriminate; simpl; unfold provided;
      (destruct andb eqn:?; [intros [= <- <-] Same; checked | easy]).
    - now rewrite eval_real, <- Same, <- eval_real.
    - now rewrite eval_vector, <- Same, <- eval_vector.
  Qed.

  Lemma eval_rewritten e b w equation t u :
    rewritten equation t = Some u -> holds e b w equation -> eval e b w u = eval e b w t.
  Proof.
    unfold rewritten. set (pair := match equation with Avg Surely _ _ => _ | _ => _ end). intros H True.
    assert (Sure : forall w', fst pair = true \/ w' = w -> holds e b w' (snd pair)).
    { assert (Usual : forall w', negb (random equation) = true \/ w' = w -> holds e b w' equation).
      { intros w' [| ->]; [checked; now rewrite (eval_fixed e w' w) | easy]. }
      destruct equation as [| | | | | | []]; try exact Usual. intros. apply True. }
    destruct pair as [surely equality], (sides equality) as [[x y] |] eqn:Sides; [injection H as <- | easy].
    apply eval_replace. intros. eapply eval_sides; eauto.
  Qed.

  Lemma follows_true e b w r premises details t :
    Forall (fun t => holds e b w t) premises -> follows known decide r premises details = Some t ->
      holds e b w t.
  Proof.
    intro Premises. unfold follows.
    generalize (Forall_nth_default _ _ (Op0 Truth) Premises I 0)
      (Forall_nth_default _ _ (Op0 Truth) Premises I 1).
    generalize (nth 0 premises (Op0 Truth)) (nth 1 premises (Op0 Truth)) (nth 0 details Nil).
    intros p q d P Q H. destruct r; try discriminate H.
    - apply nth_error_In in H. rewrite Forall_forall in known_valid. now apply known_valid.
    - destruct p as [| | | | [] | |]; try discriminate H. granted H. simpl in P. apply P.
      now erewrite <- eval_same by eassumption.
    - injection H as <-. now apply holds_conjunction.
    - injection H as <-. generalize (count d). induction p; intro; try exact I.
      destruct o; try exact I. destruct P, n; simpl; auto.
    - granted H. now erewrite <- eval_same by eassumption.
    - destruct p as [| | | | | [] |]; try discriminate H. granted H. rewrite eval_body_at by easy. apply P.
    - now erewrite eval_rewritten by eassumption.
    - destruct rewritten eqn:Changed; [injection H as <- | easy]. unfold equate.
      destruct sort_of; simpl; now rewrite (eval_rewritten _ _ _ _ _ _ Changed P).
    - destruct d as [| | | | [] c y | |]; try discriminate H; destruct y as [| | | | [] | |];
        try discriminate H;
        injection H as <-; simpl; cases (holds e b w c); tauto.
    - granted H. eapply refutes_sound; eassumption.
    - granted H. simpl. destruct (eval_integer e w d b) as [n N]; [easy |]. rewrite N, !Q2R_integer.
      intros ?%lt_IZR. apply IZR_le. lia.
    - granted H. eapply decide_sound; eassumption.
    - destruct p as [| | | | | | []]; try discriminate H. injection H as <-. apply P.
    - granted H. intros Parts%holds_conjunction. eapply follows_sound; eassumption.
  Qed.

  Lemma each_hypothesis_spec check p h :
    each_hypothesis check p = true -> PositiveSet.In h (hypotheses p) -> check (table h) = true.
  Proof.
    unfold each_hypothesis. rewrite forallb_forall.
    intros H (? & <- & ?)%PositiveSet.elements_spec1%SetoidList.InA_alt. auto.
  Qed.

  Lemma met_arbitrary e b w s p a : arbitrary s p = true -> met e b w (hypotheses p) ->
    met (assign e s a) b w (hypotheses p).
  Proof.
    intros H Met h In. apply (each_hypothesis_spec _ _ h) in H; [cbn beta in H; checked | easy].
    rewrite eval_unmentioned; auto.
  Qed.

  Lemma shown e b w s p formula a :
    shows s p formula = true -> true_sequent p -> met e b w (hypotheses p) ->
      holds (assign e s a) b w formula.
  Proof. unfold shows. intros. checked. erewrite <- eval_same by eassumption. auto using met_arbitrary. Qed.

  Lemma generalize_true e b w s body p t :
    generalize s body p = Some t -> true_sequent p -> met e b w (hypotheses p) -> holds e b w t.
  Proof.
    unfold generalize, has_symbol_sort. intros H P Met. granted H. intro k.
    eapply (shown e b w _ _ _ (AZ k)) in P; try eassumption.
    rewrite eval_body_at, eval_assigned, eval_unmentioned, H in P by easy. simpl in P.
    now rewrite floor_IZR in P.
  Qed.

  Lemma induct_true e b w s start body base step t :
    induct s start body base step = Some t -> true_sequent base -> met e b w (hypotheses base) ->
    true_sequent step -> met e b w (hypotheses step) -> holds e b w t.
  Proof.
    unfold induct, has_symbol_sort. intros H Base Met%Base Step Met'. granted H. intro k. simpl.
    rewrite eval_lift.
    destruct (eval_integer e w start b) as [n N]; [easy |]. rewrite N. intro From. apply le_IZR in From.
    revert k From.
    apply Z.le_ind; [now intros ? ? -> | |].
    - erewrite eval_same, eval_body_at, N in Met by eassumption. simpl in Met. now rewrite floor_IZR in Met.
    - intros k From%IZR_le Before. eapply (shown e b w _ _ _ (AZ k)) in Step; try eassumption.
      remember (Var s Nil) as v eqn:Variable_. cbn [eval operate toP] in Step.
      rewrite !eval_body_at in Step by easy.
      cbn [eval operate] in Step. subst v.
      rewrite eval_assigned, !eval_unmentioned, H, N, Q2R_one in Step by easy.
      simpl in Step. rewrite <- plus_IZR, !floor_IZR in Step. auto.
  Qed.

  Lemma least_bound_true e b w x y domain bound p t :
    least_bound x y domain bound p = Some t -> true_sequent p -> met e b w (hypotheses p) -> holds e b w t.
  Proof.
    unfold least_bound, has_symbol_sort. intros H P Met. granted H. apply diam_least. intros u v U W.
    eapply (shown (assign e x (AV u)) b w _ _ _ (AV v)) in P; eauto using met_arbitrary.
    remember (Var x Nil) as x'. remember (Var y Nil) as y'. simpl in P. subst.
    rewrite eval_assigned, (eval_unmentioned _ y _ (Var x Nil)), eval_assigned, !eval_unmentioned in P
      by (simpl; rewrite ?orb_false_r; easy).
    repeat match goal with H : symbol_sort _ = _ |- _ => rewrite H in P; clear H end. auto.
  Qed.

  Lemma monotone_true e b w x f low high strict closed open t :
    monotone x f low high strict closed open = Some t -> true_sequent closed ->
      met e b w (hypotheses closed) ->
    true_sequent open -> met e b w (hypotheses open) -> holds e b w t.
  Proof.
    unfold monotone, has_symbol_sort. intros H Closed Met Open Met'.
    destruct differentiate as [d |] eqn:D; [granted H | easy].
    assert (At : forall point, sort_of point = Real -> mentions x point = false ->
              mentions x (replace false (Var x Nil) point f) = false ->
              eval e b w (replace false (Var x Nil) point f)
                = eval (assign e x (AR (real e b w point))) b w f).
    { intros. rewrite <- (eval_unmentioned e x (AR (real e b w point))) by easy. apply eval_replace.
      intros ? [| ->]; [easy |]. rewrite eval_assigned, eval_unmentioned, H by easy. now apply eval_real. }
    epose proof (fun s => shown e b w x closed _ (AR s) ltac:(eassumption) Closed Met) as Continuous.
    epose proof (fun s => shown e b w x open _ (AR s) ltac:(eassumption) Open Met') as Rising.
    pose proof (real_variable e b w x H) as X. set (v := Var x Nil) in *. clearbody v.
    assert (Mean : real e b w low < real e b w high ->
              exists slope, (if strict then 0 < slope else 0 <= slope) /\
                real e b w (replace false v high f) - real e b w (replace false v low f)
                = slope * (real e b w high - real e b w low)).
    { intro Apart. rewrite !At by easy. destruct (mean_value e b w x H f d _ _ D Apart) as (s & S & ->).
      - intros s S. specialize (Continuous s). simpl in Continuous.
        rewrite X, !(eval_unmentioned _ _ _ low), !(eval_unmentioned _ _ _ high) in Continuous; auto.
      - intros s S. specialize (Rising s). simpl in Rising.
        rewrite X, !(eval_unmentioned _ _ _ low), !(eval_unmentioned _ _ _ high) in Rising; tauto.
      - eexists. split; [| reflexivity]. specialize (Rising s). simpl in Rising.
        rewrite X, !(eval_unmentioned _ _ _ low), !(eval_unmentioned _ _ _ high), Q2R_zero in Rising by easy.
        destruct strict; now apply Rising. }
    destruct strict; simpl.
    - intro Apart. destruct (Mean Apart) as (slope & ? & ?). nra.
    - intros [Apart | Same]; [destruct (Mean Apart) as (slope & ? & ?); nra | rewrite !At, Same by easy; lra].
  Qed.

  Lemma met_each e b w premises :
    met e b w (all_hypotheses premises) -> Forall (fun p => met e b w (hypotheses p)) premises.
  Proof.
    induction premises; intro Met; constructor; [| apply IHpremises]; intros h ?;
      apply Met, PositiveSet.union_spec; auto.
  Qed.

  Lemma concluded_true e b w r premises details t :
    Forall true_sequent premises -> met e b w (all_hypotheses premises) ->
      concluded r premises details = Some t ->
    holds e b w t.
  Proof.
    intros Premises Met%met_each H.
    assert (P : forall n, true_sequent (nth n premises trivial_sequent)) by now apply Forall_nth_default.
    assert (M : forall n, met e b w (hypotheses (nth n premises trivial_sequent)))
      by now apply (Forall_nth_default (fun p => met e b w (hypotheses p))).
    assert (C : Forall (fun t => holds e b w t) (map conclusion premises)).
    { rewrite Forall_map, Forall_forall in *. intros p ?. apply Premises; auto. }
    destruct r; try exact (follows_true _ _ _ _ _ _ _ C H); unfold concluded in H.
    - eapply generalize_true; eauto.
    - eapply least_bound_true; eauto.
    - eapply induct_true; eauto.
    - eapply monotone_true; eauto.
    - granted H. simpl. intro w'. apply P. intros h In. eapply each_hypothesis_spec in Heqb0; [| eassumption].
      cbn beta in *. checked. rewrite (eval_fixed e w' w) by easy. eapply M, In.
  Qed.

  Lemma instantiate_true values after p q : true_sequent p -> instantiate values after p = Some q ->
    true_sequent q.
  Proof.
    unfold instantiate. intros P H. granted H. intros e b w Met. simpl in *.
    erewrite (eval_substitute e values w) by eauto. apply P. intros h Hypothesis_.
    eapply each_hypothesis_spec in H0; [| eassumption].
    apply andb_prop in H0 as [Can (h' & Same & After)%among_In%in_map_iff].
    erewrite <- eval_substitute, <- Same by eauto. apply Met. clear - After.
    induction after; [easy |]. apply PositiveSet.add_spec. destruct After; auto.
  Qed.

  Theorem derive_true r premises details q :
    Forall true_sequent premises -> derive r premises details = Some q -> true_sequent q.
  Proof.
    intros Premises H.
    assert (P : true_sequent (nth 0 premises trivial_sequent)) by now apply Forall_nth_default.
    assert (Usual : option_map (Sequent (all_hypotheses premises)) (concluded r premises (map table details))
      = Some q ->
                    true_sequent q).
    { destruct concluded eqn:C; [intros [= <-] e b w Met; eapply concluded_true; eauto | easy]. }
    destruct r; try exact (Usual H); unfold derive in H.
    - injection H as <-. intros e b w Met. now apply Met, PositiveSet.singleton_spec.
    - injection H as <-. intros e b w Met. simpl in *. intro. apply P. intros h ?.
      destruct (Pos.eq_dec h (hd xH details)) as [-> |]; [easy | now apply Met, PositiveSet.remove_spec].
    - eapply instantiate_true; eassumption.
  Qed.
End Rules.
