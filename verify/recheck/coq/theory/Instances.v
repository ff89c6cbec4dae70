(** An instance of each record of Mathematics.v, so that no theorem is empty for want of one. *)

From Regretcheck Require Export Basics.

Definition plane : InnerProductSpace.
Proof.
  refine {|
    vector := R * R;
    origin := (0, 0);
    vadd u v := (fst u + fst v, snd u + snd v);
    scale a v := (a * fst v, a * snd v);
    dot u v := fst u * fst v + snd u * snd v;
    dimension := 2;
    coordinate v k := if (k =? 1)%Z then fst v else snd v;
  |}; intros; try destruct v as [x y]; simpl; try ring; try (f_equal; ring).
  - destruct (Req_dec x 0), (Req_dec y 0); try nra. now subst.
  - unfold Sum, over. simpl. ring.
  - destruct Z.eqb; ring.
Defined.

(** The interval from the origin to e. *)
Section Segment.
  Context {V : InnerProductSpace} (e : V).

  Let on_segment x := exists a, 0 <= a <= 1 /\ x = (a * e)%V.
  Let nearest v := (Rmax 0 (Rmin 1 (dot v e / dot e e)) * e)%V.
  Let lowest g v := If (0 < dot g e) (0 * e)%V (If (dot g e < 0) (1 * e)%V (nearest v)).

  Local Lemma nearest_inside v : on_segment (nearest v).
  Proof. eexists. split; [| reflexivity]. unfold Rmax, Rmin. repeat destruct Rle_dec; lra. Qed.

  Local Lemma nearest_nearest v y : on_segment y -> norm (nearest v - v)%V <= norm (y - v)%V.
  Proof.
    intros (a & A & ->). apply norm_le. unfold nearest. bilinear. rewrite (dot_comm V e v).
    destruct (dot_nonnegative e) as [Long | Zero].
    - set (c := dot v e / dot e e). replace (dot v e) with (c * dot e e) by (unfold c; field; lra).
      set (p := Rmax 0 (Rmin 1 c)).
      assert ((p - c) * (p - c) <= (a - c) * (a - c)); [| nra].
      pose proof (Rle_0_sqr (a - c)). unfold p, Rmax, Rmin, Rsqr in *. repeat destruct Rle_dec; nra.
    - rewrite (dot_zero e) by easy. bilinear. lra.
  Qed.

  Definition segment : Domain V.
  Proof.
    refine {| contains := on_segment; diam := norm e; proj := nearest; argmin := lowest |}.
    - intros x y c (a & A & ->) (b & B & ->) C. exists (a + c * (b - a)). split; [nra | vectors].
    - intros x y (a & A & ->) (b & B & ->). replace (a * e - b * e)%V with ((a - b) * e)%V by vectors.
      rewrite norm_scale. pose proof (norm_nonnegative e). unfold Rabs. destruct Rcase_abs; nra.
    - intros r H. replace e with (1 * e - 0 * e)%V by vectors. apply H; eexists; (split; [| easy]); lra.
    - apply nearest_inside.
    - apply nearest_nearest.
    - intros g v. unfold lowest. cases (0 < dot g e); [| cases (dot g e < 0); [| apply nearest_inside]];
        eexists; (split; [| easy]); lra.
    - intros g v y (a & A & ->). unfold lowest, nearest.
      cases (0 < dot g e); [| cases (dot g e < 0)]; bilinear; try nra. replace (dot g e) with 0; lra.
    - intros g v y Y. unfold lowest.
      cases (0 < dot g e); [| cases (dot g e < 0); [| intro; now apply nearest_nearest]];
        destruct Y as (a & A & ->); bilinear; intro Same; apply Rmult_eq_reg_r in Same; subst; lra.
  Defined.
End Segment.

(** Half the squared distance to c. *)
Definition quadratic {V : InnerProductSpace} (c : V) : Loss V.
Proof.
  refine {| value x := dot (x - c)%V (x - c)%V / 2; grad x := (x - c)%V; prox lam x :=
    ((x + lam * c) / (1 + lam))%V |}.
  intros _ lam x y Lam. set (z := ((x + lam * c) / (1 + lam))%V). rewrite !norm_squared.
  assert (Gap : 0 <= dot (y - z)%V (y - z)%V * ((1 + lam) / (2 * lam))).
  { apply Rmult_le_pos; [apply dot_nonnegative | left; apply Rdiv_lt_0_compat; lra]. }
  apply Rminus_le, Ropp_le_cancel. rewrite Ropp_0. eapply Rle_trans; [exact Gap | right].
  unfold z. bilinear. rewrite (dot_comm V c x), (dot_comm V y x), (dot_comm V y c). field. lra.
Defined.

(** Two fair coins: round 1 shows the first, and round 2 the second. *)
Section Coins.
  Context (V : InnerProductSpace).

  Let mean {A} (half : A -> A -> A) (X : bool * bool -> A) :=
    half (half (X (true, true)) (X (true, false))) (half (X (false, true)) (X (false, false))).
  Let given {A} (half : A -> A -> A) (X : bool * bool -> A) t w :=
    if (2 <=? t)%Z then X w else if (1 <=? t)%Z then half (X (fst w, true)) (X (fst w, false))
      else mean half X.
  Let half x y := (x + y) / 2.
  Let vector_half (u v : V) := ((u + v) / 2)%V.

  Definition two_coins : FilteredExpectation V.
  Proof.
    refine {|
      outcome := bool * bool;
      some_outcome := (true, true);
      alike t w w' := ((1 <= t)%Z -> fst w = fst w') /\ ((2 <= t)%Z -> snd w = snd w');
      integrable _ := True;
      E := mean half;
      E_given := given half;
      VectorE := mean vector_half;
      VectorE_given := given vector_half;
    |}; unfold given, mean, half, vector_half; try easy.
    - intros s t w w' ? [First Second]. split; intro; [apply First | apply Second]; lia.
    - split; [easy | lra].
    - split; [easy | lra].
    - intros A B _ _ H. generalize (H (true, true)) (H (true, false)) (H (false, true)) (H (false, false)).
      lra.
    - intros A _ H. generalize (H (true, true)) (H (true, false)) (H (false, true)) (H (false, false)). lra.
    - intros. bilinear. lra.
    - split; [easy |]. destruct (2 <=? t)%Z, (1 <=? t)%Z; simpl; lra.
    - intros A Y t _ Known _. split; [easy |]. destruct (Z.leb_spec 2 t); [easy |].
      rewrite (Known (true, false) (true, true)), (Known (false, false) (false, true))
        by (split; [easy | lia]).
      destruct (Z.leb_spec 1 t); [| rewrite (Known (false, true) (true, true)) by lia]; simpl; lra.
    - intros A Y t _ Known _. split; [easy |]. destruct (Z.leb_spec 2 t); [easy |].
      rewrite (Known (true, false) (true, true)), (Known (false, false) (false, true))
        by (split; [easy | lia]).
      destruct (Z.leb_spec 1 t); [| rewrite (Known (false, true) (true, true)) by lia]; simpl; bilinear; lra.
  Defined.
End Coins.

(** The instances are not trivial. *)

Example the_segment_has_length : diam (segment ((1, 0) : plane)) = 1.
Proof. unfold diam, segment, norm. simpl. rewrite <- sqrt_1 at 3. f_equal. ring. Qed.

Example the_second_coin_is_noise :
  let coin (w : two_coins plane) := if snd w then 1 else -1 in
  measurable coin 2 /\ ~ measurable coin 1 /\ forall w, E_given coin 1 w = 0.
Proof.
  repeat split.
  - intros w w' [_ Same]. cbv beta. now rewrite Same.
  - intro Known. assert (1 = -1); [| lra]. apply (Known (true, true) (true, false)). split; [easy | lia].
  - intro. simpl. lra.
Qed.
