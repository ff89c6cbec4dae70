(** Substitution, free of capture for bound variables and for the outcome. *)

From Regretcheck Require Export Meaning.

Definition under (f : nat -> nat) (n : nat) : nat := match n with O => O | S m => S (f m) end.

Fixpoint rename (f : nat -> nat) (t : term) : term :=
  match t with
  | Bound n => Bound (f n)
  | Var s a => Var s (rename f a)
  | Op o a b => Op o (rename f a) (rename f b)
  | Bind o a b c => Bind o (rename f a) (rename f b) (rename (under f) c)
  | Avg o a b => Avg o (rename f a) (rename f b)
  | _ => t
  end.

Definition lift := rename S.
Definition lower := rename pred.

Fixpoint uses (n : nat) (t : term) : bool :=
  match t with
  | Bound m => (m =? n)%nat
  | Var _ a => uses n a
  | Op _ a b | Avg _ a b => uses n a || uses n b
  | Bind _ a b c => uses n a || uses n b || uses (S n) c
  | _ => false
  end.

Fixpoint mentions (s : symbol) (t : term) : bool :=
  match t with
  | Var s' a => same_symbol s' s || mentions s a
  | Op _ a b | Avg _ a b => mentions s a || mentions s b
  | Bind _ a b c => mentions s a || mentions s b || mentions s c
  | _ => false
  end.

(** * Values for bound variables *)

Definition lifted (f : nat -> term) (n : nat) : term := match n with O => Bound 0 | S m => lift (f m) end.

Fixpoint fill (f : nat -> term) (t : term) : term :=
  match t with
  | Bound n => f n
  | Var s a => Var s (fill f a)
  | Op o a b => Op o (fill f a) (fill f b)
  | Bind o a b c => Bind o (fill f a) (fill f b) (fill (lifted f) c)
  | Avg o a b => Avg o (fill f a) (fill f b)
  | _ => t
  end.

Definition uncaptured (averaged : bool) (t : term) : bool := if averaged then negb (random t) else true.

Fixpoint can_fill (f : nat -> term) (averaged : bool) (t : term) : bool :=
  match t with
  | Bound n => is_integer (f n) && uncaptured averaged (f n)
  | Var _ a => can_fill f averaged a
  | Op _ a b => can_fill f averaged a && can_fill f averaged b
  | Bind _ a b c => can_fill f averaged a && can_fill f averaged b && can_fill (lifted f) averaged c
  | Avg _ a b => can_fill f true a && can_fill f true b
  | _ => true
  end.

Definition only (value : term) (n : nat) : term := match n with O => value | S m => Bound m end.
Definition body_at (body value : term) : term := fill (only value) body.
Definition can_open (body value : term) : bool := can_fill (only value) false body.

(** * Values for symbols. In a value, bound variable n stands for the symbol's index n. *)

Definition families := list (symbol * term).

Fixpoint family (s : symbol) (values : families) : option term :=
  match values with [] => None | (s', t) :: rest => if same_symbol s' s then Some t else family s rest end.

Fixpoint index (indices : term) (n : nat) : term :=
  match indices, n with Op Pair i _, O => i | Op Pair _ rest, S m => index rest m | _, _ => Num 0 end.

Fixpoint is_tuple (t : term) : bool :=
  match t with Nil => true | Op Pair _ rest => is_tuple rest | _ => false end.

Definition has_sort (s : sort) (t : term) : bool :=
  match s with Integer => is_integer t | Tuple => false | _ => same_sort (sort_of t) s end.

Fixpoint substitute (values : families) (t : term) : term :=
  match t with
  | Var s a =>
      let indices := substitute values a in
      match family s values with Some body => fill (index indices) body | None => Var s indices end
  | Op o a b => Op o (substitute values a) (substitute values b)
  | Bind o a b c => Bind o (substitute values a) (substitute values b) (substitute values c)
  | Avg o a b => Avg o (substitute values a) (substitute values b)
  | _ => t
  end.

Fixpoint can_substitute (values : families) (averaged : bool) (t : term) : bool :=
  match t with
  | Var s a =>
      can_substitute values averaged a &&
      match family s values with
      | Some body =>
          let indices := substitute values a in
          has_sort (symbol_sort s) body && uncaptured (averaged && negb (is_random s)) body &&
          is_tuple indices && can_fill (index indices) false body
      | None => true
      end
  | Op _ a b => can_substitute values averaged a && can_substitute values averaged b
  | Bind _ a b c =>
      can_substitute values averaged a && can_substitute values averaged b && can_substitute values averaged c
  | Avg _ a b => can_substitute values true a && can_substitute values true b
  | _ => true
  end.

(** * Equals for equals. Under an average, only if they agree in every outcome. *)

Fixpoint replace (surely : bool) (old new t : term) : term :=
  if equal t old then new else
  match t with
  | Var s a => Var s (replace surely old new a)
  | Op o a b => Op o (replace surely old new a) (replace surely old new b)
  | Bind o a b c =>
      Bind o (replace surely old new a) (replace surely old new b) (replace surely (lift old) (lift new) c)
  | Avg o a b => if surely then Avg o (replace surely old new a) (replace surely old new b) else t
  | _ => t
  end.

Section Soundness.
  Context {V : InnerProductSpace} {Omega : FilteredExpectation V}.
  Implicit Types (e : valuation Omega) (w : Omega).

  Ltac by_parts :=
    lazymatch goal with
    | |- operate ?o _ _ = _ => apply (f_equal2 (operate o))
    | |- range_over ?o _ _ _ = _ => apply (f_equal3 (range_over o)); [apply f_equal .. | extensionality k]
    | |- average_over ?o _ _ ?w = _ =>
        apply (f_equal2 (fun A t => average_over o A (toZ t) w)); [extensionality other |]
    | |- cast ?k (?e ?s _ ?w) = cast _ (?e ?s _ _) => apply (f_equal (fun a => cast k (e s (toIndices a) w)))
    | |- _ => idtac
    end.

  Lemma eval_rename e t : forall f b b' w,
    (forall n, uses n t = true -> b (f n) = b' n) -> eval e b w (rename f t) = eval e b' w t.
  Proof.
    induction t; simpl; intros f b b' w H; by_parts; rewrite ?H by apply Nat.eqb_refl; try easy;
      match goal with IH : _ |- _ => apply IH end; try (intros n U; apply H; rewrite U, ?orb_true_r; easy).
    intros [| n] U; [easy |]. apply H. now rewrite U, orb_true_r.
  Qed.

  Lemma eval_lift e b w k t : eval e (push k b) w (lift t) = eval e b w t.
  Proof. now apply eval_rename. Qed.

  Lemma eval_lower e b w k t : uses 0 t = false -> eval e b w (lower t) = eval e (push k b) w t.
  Proof. intro. apply eval_rename. intros [| n]; [congruence | easy]. Qed.

  Lemma eval_uncaptured e b w w' averaged t :
    uncaptured averaged t = true -> (averaged = false -> w = w') -> eval e b w t = eval e b w' t.
  Proof. destruct averaged; simpl; intros ? Same; checked; [now apply eval_fixed | now rewrite Same]. Qed.

  Lemma eval_fill e here t : forall f averaged b b' w,
    can_fill f averaged t = true -> (averaged = false -> w = here) ->
    (forall n, toZ (eval e b here (f n)) = b' n) -> eval e b w (fill f t) = eval e b' w t.
  Proof.
    induction t; simpl; intros f averaged b b' w Can Here H; checked; by_parts; eauto;
      try (match goal with IH : _ |- _ => eapply IH end; eauto; try discriminate).
    - rewrite <- H, <- eval_whole by easy. eauto using eval_uncaptured.
    - intros [| n]; simpl; [apply floor_IZR | now rewrite eval_lift].
  Qed.

  Lemma eval_body_at e b w body value :
    can_open body value = true ->
      eval e b w (body_at body value) = eval e (push (toZ (eval e b w value)) b) w body.
  Proof. intro. eapply eval_fill; eauto. intros [| n]; [easy | apply floor_IZR]. Qed.

  Definition assign e (s : symbol) (a : val V) : valuation Omega :=
    fun s' indices w => if same_symbol s' s then a else e s' indices w.

  Lemma eval_unmentioned e s a t :
    forall b w, mentions s t = false -> eval (assign e s a) b w t = eval e b w t.
  Proof.
    induction t; simpl; intros b w H; checked; try (by_parts; now auto).
    rewrite IHt by easy. unfold assign. now rewrite H.
  Qed.

  Lemma eval_assigned e s a b w : eval (assign e s a) b w (Var s Nil) = cast (symbol_sort s) a.
  Proof. simpl. unfold assign. now rewrite same_symbol_refl. Qed.

  Definition instantiated e (values : families) (here : Omega) : valuation Omega :=
    fun s indices w =>
      match family s values with
      | Some body => eval e (fun n => nth n indices 0%Z) (if is_random s then w else here) body
      | None => e s indices w
      end.

  Lemma eval_index e b w t : forall n,
    is_tuple t = true -> toZ (eval e b w (index t n)) = nth n (toIndices (eval e b w t)) 0%Z.
  Proof.
    induction t; intros m H; try discriminate H.
    - simpl. rewrite Q2R_zero, floor_IZR. now destruct m.
    - destruct o; try discriminate H. destruct m; simpl; auto.
  Qed.

  Lemma eval_has_sort e b w s t : has_sort s t = true -> cast s (eval e b w t) = eval e b w t.
  Proof.
    intro H. symmetry. destruct s; unfold has_sort in H; [now apply eval_whole | .. | easy];
      checked; rewrite <- H; apply eval_sort; now rewrite H.
  Qed.

  Lemma eval_substitute e values here t : forall averaged b w,
    can_substitute values averaged t = true -> (averaged = false -> w = here) ->
    eval e b w (substitute values t) = eval (instantiated e values here) b w t.
  Proof.
    induction t; simpl; intros averaged b w Can Here; checked;
      try (by_parts; match goal with IH : _ |- _ => eapply IH end; now eauto); try easy.
    erewrite <- IHt by eauto. unfold instantiated. destruct (family s values) as [body |]; [checked | easy].
    rewrite eval_has_sort by easy. erewrite (eval_fill e w) by (eauto; intro; now apply eval_index).
    unfold seen_by. destruct (is_random s); [easy |]. rewrite andb_true_r in *. eauto using eval_uncaptured.
  Qed.

  Lemma eval_replace e surely t : forall old new b w,
    (forall w', surely = true \/ w' = w -> eval e b w' new = eval e b w' old) ->
    eval e b w (replace surely old new t) = eval e b w t.
  Proof.
    induction t; intros old new b w H; cbn [replace];
      (destruct equal eqn:Found; [checked; rewrite Found; now auto |]); try easy;
      [simpl; by_parts; auto .. |].
    - apply IHt3. intros. rewrite !eval_lift. auto.
    - destruct surely; [| easy]. simpl. by_parts; auto.
  Qed.
End Soundness.
