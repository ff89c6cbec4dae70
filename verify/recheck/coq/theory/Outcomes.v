(** A term is known at a time if its parts are. *)

From Regretcheck Require Export Binding.

Definition for_range (low high body : term) : term :=
  ForAll (Op Implies (conjunction [Op AtMost (lift low) (Bound 0); Op AtMost (Bound 0) (lift high)]) body).

Fixpoint follows_from (parts : list term) (time t : term) : bool :=
  let known u := Avg Measurable u (lift time) in
  negb (random t) || among (Avg Measurable t time) parts ||
  match t with
  | Var s a => negb (is_random s) && follows_from parts time a
  | Op _ a b => follows_from parts time a && follows_from parts time b
  | Bind All _ _ body =>
      among (ForAll (known body)) parts ||
      match body with
      | Op Implies guard rest => negb (random guard) && among (ForAll (Op Implies guard (known rest))) parts
      | _ => false
      end
  | Bind _ low high body =>
      is_integer low && is_integer high && negb (random low) && negb (random high) &&
      among (for_range low high (known body)) parts
  | _ => false
  end.

Section Soundness.
  Context {V : InnerProductSpace} {Omega : FilteredExpectation V} (e : valuation Omega) (b : nat -> Z).

  Lemma range_over_ext o low high (f g : Z -> val V) :
    o <> All -> (forall k, (low <= k <= high)%Z -> f k = g k) ->
      range_over o low high f = range_over o low high g.
  Proof.
    intros Finite H. destruct o; [easy | ..]; simpl; apply f_equal; unfold Maximum, Minimum;
      try (cases (low <= high)%Z; [rewrite (H low) by lia |]); apply over_ext; intros; now rewrite H.
  Qed.

  Lemma follows_sound parts time t here :
    Forall (fun part => holds e b here part) parts -> follows_from parts time t = true ->
    holds e b here (Avg Measurable t time).
  Proof.
    rewrite Forall_forall. intros Parts H w w' Alike. revert H.
    assert (Part : forall u, among u parts = true -> holds e b here u) by auto using among_In.
    induction t; cbn [follows_from]; intros [[Fixed | Listed]%orb_prop | H]%orb_prop;
      try (checked; now apply eval_fixed); try (now apply (Part _ Listed)); try discriminate H.
    - checked. simpl. unfold seen_by. now rewrite H, IHt.
    - checked. simpl. now rewrite IHt1, IHt2.
    - destruct (classic (o = All)) as [-> | Finite].
      + simpl. apply f_equal, propositional_extensionality.
        enough (Same : forall k, holds e (push k b) w t3 <-> holds e (push k b) w' t3)
          by (split; intros ? k; now apply Same).
        intro k. apply orb_prop in H as [H | H].
        * pose proof (Part _ H) as Known. simpl in Known.
          rewrite (Known k w w'); [easy | now rewrite eval_lift].
        * destruct t3 as [| | | | [] guard rest | |]; try discriminate H. checked.
          pose proof (Part _ H0) as Known. simpl in Known |- *. specialize (Known k).
          rewrite eval_lift in Known.
          rewrite (eval_fixed e w here guard), (eval_fixed e w' here guard) by easy.
          split; intros X G; [rewrite <- (Known G w w') | rewrite (Known G w w')]; auto.
      + assert (C : is_integer t1 && is_integer t2 && negb (random t1) && negb (random t2) &&
                    among (for_range t1 t2 (Avg Measurable t3 (lift time))) parts = true) by now destruct o.
        clear H. apply andb_prop in C as [C Known%Part]. checked. simpl in Known |- *.
        rewrite !(eval_fixed e w here t1), !(eval_fixed e w' here t1), !(eval_fixed e w here t2),
          !(eval_fixed e w' here t2) by easy.
        apply range_over_ext; [easy |]. intros k K. apply (Known k); rewrite !eval_lift; [| easy].
        rewrite (eval_whole e b here t1), (eval_whole e b here t2) by easy. repeat split; now apply IZR_le.
  Qed.
End Soundness.
