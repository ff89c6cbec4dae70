(** First lemmas about the words of Mathematics.v. *)

From Coq Require Export List Bool Lia Lra Psatz Classical FunctionalExtensionality PropExtensionality.
From Coq Require Import ClassicalEpsilon.
From Regretcheck Require Export Mathematics.
Export ListNotations.

Lemma If_yes {A} (c : Prop) (a b : A) : c -> If c a b = a.
Proof. unfold If. now destruct excluded_middle_informative. Qed.

Lemma If_no {A} (c : Prop) (a b : A) : ~ c -> If c a b = b.
Proof. unfold If. now destruct excluded_middle_informative. Qed.

Ltac cases c :=
  let H := fresh "Case" in
  destruct (classic c) as [H | H]; [rewrite ?(If_yes c) by exact H | rewrite ?(If_no c) by exact H].

Lemma If_map {A B} (f : A -> B) c a b : f (If c a b) = If c (f a) (f b).
Proof. now cases c. Qed.

Lemma the_spec (property : R -> Prop) : (exists x, property x) -> property (the property).
Proof. apply epsilon_spec. Qed.

(** * Rounding *)

Lemma floor_spec x : IZR (floor x) <= x < IZR (floor x) + 1.
Proof. unfold floor. destruct (base_Int_part x). lra. Qed.

Lemma floor_greatest n x : IZR n <= x -> (n <= floor x)%Z.
Proof. intro. apply Z.lt_succ_r, lt_IZR. rewrite succ_IZR. destruct (floor_spec x). lra. Qed.

Lemma floor_unique n x : IZR n <= x < IZR n + 1 -> floor x = n.
Proof.
  intros []. apply Z.le_antisymm; [| now apply floor_greatest].
  apply Z.lt_succ_r, lt_IZR. rewrite succ_IZR. destruct (floor_spec x). lra.
Qed.

Lemma floor_IZR n : floor (IZR n) = n.
Proof. apply floor_unique. lra. Qed.

Lemma ceil_IZR n : ceil (IZR n) = n.
Proof. unfold ceil. rewrite <- opp_IZR, floor_IZR. lia. Qed.

Lemma min_IZR m n : IZR (Z.min m n) = Rmin (IZR m) (IZR n).
Proof.
  destruct (Z.min_spec m n) as [[H ->] | [H ->]]; [apply IZR_lt in H | apply IZR_le in H];
    unfold Rmin; destruct Rle_dec; lra.
Qed.

Lemma max_IZR m n : IZR (Z.max m n) = Rmax (IZR m) (IZR n).
Proof.
  destruct (Z.max_spec m n) as [[H ->] | [H ->]]; [apply IZR_lt in H | apply IZR_le in H];
    unfold Rmax; destruct Rle_dec; lra.
Qed.

(** * Powers *)

Lemma power_IZR x n : power x (IZR n) = powerRZ x n.
Proof. unfold power. rewrite floor_IZR. now apply If_yes. Qed.

Lemma power_positive x y : 0 < x -> power x y = exp (y * ln x).
Proof.
  intro. unfold power. cases (y = IZR (floor y)); [| now rewrite If_yes].
  now rewrite powerRZ_Rpower, <- Case.
Qed.

Lemma power_zero y : 0 < y -> power 0 y = 0.
Proof.
  intro H. unfold power. cases (y = IZR (floor y)); [| apply If_no; lra].
  rewrite Case in H. apply lt_IZR in H. destruct (floor y); try lia. apply pow_i. lia.
Qed.

Lemma power_one y : power 1 y = 1.
Proof. rewrite power_positive, ln_1, Rmult_0_r by lra. apply exp_0. Qed.

Lemma power_half x : power x (/ 2) = sqrt x.
Proof.
  unfold power. rewrite (floor_unique 0), If_no by lra.
  cases (0 < x); [now apply Rpower_sqrt | rewrite sqrt_neg_0; lra].
Qed.

Lemma Gamma_IZR n : (0 < n)%Z -> Gamma (IZR n) = Product 1 (n - 1) IZR.
Proof. intro. unfold Gamma. rewrite floor_IZR. auto using If_yes, IZR_lt. Qed.

(** * Ranges *)

Lemma over_empty {A} combine (start : A) a b f : (b < a)%Z -> over combine start a b f = start.
Proof. intro. unfold over, range. now replace (Z.to_nat (b - a + 1)) with O by lia. Qed.

Lemma over_last {A} combine (start : A) a b f :
  (a <= b)%Z -> over combine start a b f = combine (over combine start a (b - 1) f) (f b).
Proof.
  intro. unfold over, range. replace (Z.to_nat (b - a + 1)) with (S (Z.to_nat (b - 1 - a + 1))) by lia.
  rewrite seq_S, map_app, fold_left_app. simpl. do 2 f_equal. lia.
Qed.

Lemma range_induction a (P : Z -> Prop) :
  (forall b, (b < a)%Z -> P b) -> (forall b, (a <= b)%Z -> P (b - 1)%Z -> P b) -> forall b, P b.
Proof.
  intros Empty Last b. destruct (Z_lt_le_dec b a) as [| H]; auto.
  apply (Z.le_ind P) with (n := (a - 1)%Z); [now intros ? ? -> | apply Empty; lia | | lia].
  intros m ? ?. apply Last; [lia | now replace (Z.succ m - 1)%Z with m by lia].
Qed.

Lemma over_related {A B} (related : A -> B -> Prop) c c' s s' a f g b :
  related s s' -> (forall x y k, (a <= k <= b)%Z -> related x y -> related (c x (f k)) (c' y (g k))) ->
  related (over c s a b f) (over c' s' a b g).
Proof.
  intro Start. induction b using (range_induction a); intro Step.
  - now rewrite !over_empty.
  - rewrite !(over_last _ _ a b) by easy. apply Step; [lia |]. apply IHb. intros. apply Step; [lia | easy].
Qed.

Lemma over_ext {A} combine (start : A) a b f g :
  (forall k, (a <= k <= b)%Z -> f k = g k) -> over combine start a b f = over combine start a b g.
Proof. intro H. apply over_related; [easy |]. intros ? ? k ? ->. now rewrite H. Qed.

Lemma Sum_linear a b c f g : Sum a b (fun k => c * f k + g k) = c * Sum a b f + Sum a b g.
Proof.
  unfold Sum. induction b using (range_induction a).
  - rewrite !over_empty by easy. ring.
  - rewrite !(over_last _ _ a b), IHb by easy. ring.
Qed.

Lemma Sum_scale a b c f : Sum a b (fun k => c * f k) = c * Sum a b f.
Proof. apply (over_related (fun x y => x = c * y)); intros; subst; ring. Qed.

(** * Vectors *)

Section Vectors.
  Context {V : InnerProductSpace}.
  Implicit Types u v w : V.

  Lemma dot_origin v : dot origin v = 0.
  Proof. rewrite <- (vadd_opposite V v), dot_vadd, dot_scale. ring. Qed.

  Lemma dot_origin_r v : dot v origin = 0.
  Proof. rewrite dot_comm. apply dot_origin. Qed.

  Lemma dot_vadd_r u v w : dot w (u + v)%V = dot w u + dot w v.
  Proof. rewrite !(dot_comm V w). apply dot_vadd. Qed.

  Lemma dot_scale_r a u v : dot v (a * u)%V = a * dot v u.
  Proof. rewrite !(dot_comm V v). apply dot_scale. Qed.

  Lemma dot_nonnegative v : 0 <= dot v v.
  Proof.
    destruct (classic (v = origin)) as [-> |]; [rewrite dot_origin; lra | now left; apply dot_positive].
  Qed.

  Lemma dot_zero v : dot v v = 0 -> v = origin.
  Proof. intro. apply NNPP. intro N. apply dot_positive in N. lra. Qed.

  Lemma vector_ext u v : (forall w, dot u w = dot v w) -> u = v.
  Proof.
    intro H. assert (Gap : (u - v)%V = origin) by (apply dot_zero; rewrite dot_vadd, dot_scale, H; ring).
    rewrite <- (vadd_origin V v), <- Gap, vadd_assoc, (vadd_comm V _ v), vadd_opposite, vadd_comm.
    now rewrite vadd_origin.
  Qed.

  Lemma norm_nonnegative v : 0 <= norm v.
  Proof. apply sqrt_pos. Qed.

  Lemma norm_square v : norm v * norm v = dot v v.
  Proof. apply sqrt_sqrt, dot_nonnegative. Qed.

  Lemma norm_le u v : norm u <= norm v <-> dot u u <= dot v v.
  Proof. split; [apply sqrt_le_0; apply dot_nonnegative | apply sqrt_le_1_alt]. Qed.

  Lemma norm_scale a v : norm (a * v)%V = Rabs a * norm v.
  Proof.
    unfold norm. rewrite dot_scale, dot_scale_r, <- Rmult_assoc, sqrt_mult_alt by nra.
    f_equal. apply sqrt_Rsqr_abs.
  Qed.

  Lemma norm_origin : norm (origin : V) = 0.
  Proof. unfold norm. rewrite dot_origin. apply sqrt_0. Qed.

  Lemma dot_VectorSum a b f v : dot (VectorSum a b f) v = Sum a b (fun k => dot (f k) v).
  Proof.
    apply (over_related (fun x y => dot x v = y)); [apply dot_origin | intros; subst; apply dot_vadd].
  Qed.
End Vectors.

Ltac bilinear :=
  repeat first [rewrite dot_vadd | rewrite dot_scale | rewrite dot_origin
               | rewrite dot_vadd_r | rewrite dot_scale_r | rewrite dot_origin_r].
Ltac vectors := apply vector_ext; intro; bilinear; try ring.

Lemma norm_squared {V : InnerProductSpace} (v : V) : norm v ^ 2 = dot v v.
Proof. rewrite <- norm_square. ring. Qed.

Lemma cauchy_schwarz {V : InnerProductSpace} (u v : V) : Rabs (dot u v) <= norm u * norm v.
Proof.
  unfold norm. rewrite <- sqrt_Rsqr_abs, <- sqrt_mult_alt by apply dot_nonnegative. apply sqrt_le_1_alt.
  unfold Rsqr.
  destruct (dot_nonnegative v); [| rewrite (dot_zero v) by easy; bilinear; lra].
  generalize (dot_nonnegative (dot v v * u - dot u v * v)%V). bilinear. rewrite (dot_comm V v u). nra.
Qed.
