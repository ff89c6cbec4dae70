(** The kernel's axioms and defining facts, each under its id. An export restates those that it uses from the
    kernel's own text, and proves each by applying the lemma of that name. *)

From Regretcheck Require Import Calculus.

(** * Numbers *)

Lemma def_order x y : x < y \/ x = y \/ y < x.
Proof. lra. Qed.

Lemma def_division x : x <> 0 -> x * (1 / x) = 1.
Proof. intro. now field. Qed.

Lemma def_sqrt x : 0 <= x -> 0 <= sqrt x /\ sqrt x ^ 2 = x.
Proof. auto using sqrt_pos, pow2_sqrt. Qed.

Lemma def_abs x : - Rabs x <= x <= Rabs x /\ (Rabs x = x \/ Rabs x = - x).
Proof. unfold Rabs. destruct Rcase_abs; lra. Qed.

Lemma def_min x y : Rmin x y <= x /\ Rmin x y <= y /\ (Rmin x y = x \/ Rmin x y = y).
Proof. unfold Rmin. destruct Rle_dec; lra. Qed.

Lemma def_max x y : x <= Rmax x y /\ y <= Rmax x y /\ (Rmax x y = x \/ Rmax x y = y).
Proof. unfold Rmax. destruct Rle_dec; lra. Qed.

Lemma def_floor x : IZR (floor x) <= x < IZR (floor x + 1).
Proof. rewrite plus_IZR. apply floor_spec. Qed.

Lemma def_ceil x : IZR (ceil x - 1) < x <= IZR (ceil x).
Proof. unfold ceil. rewrite minus_IZR, opp_IZR. destruct (floor_spec (- x)). lra. Qed.

Definition def_exp := exp_pos.
Definition def_log := exp_ln.
Definition def_power := power_positive.
Definition axiom_exp_add := exp_plus.
Definition axiom_exp_tangent := exp_ineq1_le.

Lemma def_log2 x : log2 x = ln x / ln 2.
Proof. reflexivity. Qed.

Lemma def_power_of_zero x y : 0 < y -> x = 0 -> power x y = 0.
Proof. intros ? ->. now apply power_zero. Qed.

Lemma def_integer_power x n : x <> 0 -> power x 0 = 1 /\ power x (IZR (n + 1)) = x * power x (IZR n).
Proof. intro. rewrite !power_IZR, powerRZ_add by easy. simpl. split; ring. Qed.

Lemma def_lambertw x : - exp (-1) <= x -> lambertw x * exp (lambertw x) = x /\ -1 <= lambertw x.
Proof.
  intro. apply (the_spec (fun w => w * exp w = x /\ -1 <= w)).
  pose proof (def_abs x). pose proof (exp_ineq1_le (Rabs x)). assert (x <= Rabs x * exp (Rabs x)) by nra.
  destruct (IVT_cor (fun w => w * exp w - x) (-1) (Rabs x)) as (w & ? & ?); [reg | lra | nra | exists w; lra].
Qed.

Lemma def_pi : 4 * atan 1 = PI.
Proof. rewrite atan_1. field. Qed.

Lemma def_factorial n : (1 <= n)%Z -> Gamma 1 = 1 /\ Gamma (IZR (n + 1)) = IZR n * Gamma (IZR n).
Proof.
  intro. rewrite !Gamma_IZR, Z.add_simpl_r by lia. split; [easy |].
  unfold Product. rewrite (over_last _ _ 1 n) by easy. ring.
Qed.

Lemma axiom_pythagoras x : sin x ^ 2 + cos x ^ 2 = 1.
Proof. rewrite <- (sin2_cos2 x) at 1. unfold Rsqr. ring. Qed.

(** * Ranges *)

Lemma def_sum a b f : ((b < a)%Z -> Sum a b f = 0) /\ ((a <= b)%Z -> Sum a b f = Sum a (b - 1) f + f b).
Proof. split; [apply over_empty | apply over_last]. Qed.

Lemma def_prod a b f :
  ((b < a)%Z -> Product a b f = 1) /\ ((a <= b)%Z -> Product a b f = Product a (b - 1) f * f b).
Proof. split; [apply over_empty | apply over_last]. Qed.

Lemma extremum (better : R -> R -> R) (beats : R -> R -> Prop) a b f :
  (forall x y, better x y = x \/ better x y = y) -> (forall x y, beats (better x y) y) ->
  (forall x y z, beats x z -> beats (better x y) z) -> (a <= b)%Z ->
  let best := over better (If (a <= b)%Z (f a) 0) a b f in
  (forall k, (a <= k <= b)%Z -> beats best (f k)) /\ ~ (forall k, (a <= k <= b)%Z -> f k <> best).
Proof.
  intros Either New Old Order. rewrite If_yes by easy. cbv zeta.
  enough ((forall k, (a <= k <= b)%Z -> beats (over better (f a) a b f) (f k)) /\
          exists k, (a <= k <= Z.max a b)%Z /\ f k = over better (f a) a b f) as [? (k & ? & ?)].
  { split; [easy |]. intro Never. apply (Never k); [lia | easy]. }
  clear Order. induction b as [| b ? [All (k & ? & Attained)]] using (range_induction a).
  - rewrite over_empty by easy. split; [lia | exists a; split; [lia | easy]].
  - rewrite over_last by easy. split.
    + intros j ?. destruct (Z.eq_dec j b) as [-> |]; [easy | apply Old, All; lia].
    + destruct (Either (over better (f a) a (b - 1) f) (f b)) as [-> | ->]; [exists k | exists b];
        (split; [lia | easy]).
Qed.

Lemma def_maxover a b f : (a <= b)%Z ->
  (forall k, (a <= k <= b)%Z -> f k <= Maximum a b f) /\
    ~ (forall k, (a <= k <= b)%Z -> f k <> Maximum a b f).
Proof. apply (extremum Rmax (fun x y => y <= x)); intros x y; generalize (def_max x y); intros; lra. Qed.

Lemma def_minover a b f : (a <= b)%Z ->
  (forall k, (a <= k <= b)%Z -> Minimum a b f <= f k) /\
    ~ (forall k, (a <= k <= b)%Z -> f k <> Minimum a b f).
Proof. apply (extremum Rmin Rle); intros x y; generalize (def_min x y); intros; lra. Qed.

(** What holds after each short step holds at the start. *)
Lemma first_order a c : (forall s, 0 < s <= 1 -> 0 <= s * (a + s * c)) -> 0 <= a.
Proof.
  intro H. apply Rnot_lt_le. intro. pose proof (def_abs c). set (s := - a / (Rabs c - a)).
  assert (s * (Rabs c - a) = - a) by (unfold s; field; lra). assert (0 < s <= 1) as S by (split; nra).
  assert (a + s * c < 0) by nra. specialize (H s S). nra.
Qed.

Section Vectors.
  Context {V : InnerProductSpace}.
  Implicit Types (v x y : V) (X : Domain V) (f : Loss V) (S : V -> Prop).

  (** * Vectors and domains *)

  Lemma def_vector_sum a b (f : Z -> V) :
    ((b < a)%Z -> VectorSum a b f = origin) /\
      ((a <= b)%Z -> VectorSum a b f = (VectorSum a (b - 1) f + f b)%V).
  Proof. split; [apply over_empty | apply over_last]. Qed.

  Lemma def_norm v : 0 <= norm v /\ norm v * norm v = dot v v /\ (0 < norm v \/ v = origin).
  Proof.
    pose proof (norm_square v). destruct (norm_nonnegative v); repeat split; auto; try lra.
    right. apply dot_zero. nra.
  Qed.

  Lemma def_coordinates d x y :
    dimension V = d -> dot x y = Sum 1 d (fun k => coordinate x k * coordinate y k).
  Proof. intros <-. apply dot_coordinates. Qed.

  Definition def_coordinate_linear := coordinate_linear V.
  Definition def_diam := diam_bound V.
  Definition def_proj := proj_inside V.
  Definition def_argmin := argmin_inside V.

  Lemma def_argmin_nearest X g v y : contains X y ->
    dot g (argmin X g v) <= dot g y /\
      (dot g (argmin X g v) < dot g y \/ norm (argmin X g v - v)%V <= norm (y - v)%V).
  Proof. intro Y. destruct (argmin_least V X g v y Y); split; auto using argmin_nearest; lra. Qed.

  Lemma axiom_projection X v y : contains X y -> dot (v - proj X v)%V (y - proj X v)%V <= 0.
  Proof.
    intro Y. set (p := proj X v). set (step := (y - p)%V).
    enough (0 <= -2 * dot (v - p)%V step) by lra. apply (first_order _ (dot step step)). intros s ?.
    assert (Near : norm (p - v)%V <= norm (p + s * step - v)%V)
      by (apply proj_nearest, domain_convex; [apply proj_inside | easy | lra]).
    clearbody step. apply norm_le in Near. revert Near. bilinear.
    rewrite (dot_comm V step p), (dot_comm V step v). lra.
  Qed.

  (** * Losses *)

  Lemma def_convex f S mu x y : convex f S mu -> S x -> S y ->
    value f x + dot (grad f x) (y - x)%V + mu / 2 * norm (y - x)%V ^ 2 <= value f y.
  Proof. auto. Qed.

  Lemma def_lipschitz f S G x : lipschitz f S G -> S x -> norm (grad f x) <= G.
  Proof. auto. Qed.

  Lemma def_smooth f S H x y :
    smooth f S H -> S x -> S y -> norm (grad f x - grad f y)%V <= H * norm (x - y)%V.
  Proof. intros []. auto. Qed.

  Lemma def_close f h S r x : close f h S r -> S x -> norm (grad f x - grad h x)%V <= r.
  Proof. auto. Qed.

  Definition def_convex_everywhere f mu x y C := def_convex f everywhere mu x y C I I.
  Definition def_lipschitz_everywhere f G x L := def_lipschitz f everywhere G x L I.
  Definition def_smooth_everywhere f H x y C := def_smooth f everywhere H x y C I I.
  Definition def_close_everywhere f h r x C := def_close f h everywhere r x C I.

  Lemma def_convex_modulus f mu nu : convex f everywhere mu -> nu <= mu -> convex f everywhere nu.
  Proof. intros C ? x y _ _. specialize (C x y I I). pose proof (pow2_ge_0 (norm (y - x)%V)). nra. Qed.

  Section Line.
    Context f S x (step : V) (Inside : forall s, 0 <= s <= 1 -> S (x + s * step)%V) (Smooth :
      differentiable f S).

    Let on_line s := value f (x + s * step)%V.
    Let rate s := dot (grad f (x + s * step)%V) step.

    Lemma linear_near s eps : 0 <= s <= 1 -> 0 < eps -> exists d, 0 < d /\ forall t, 0 <= t <= 1 ->
      Rabs (t - s) < d ->
      Rabs (on_line t - on_line s - (t - s) * rate s) <= eps * Rabs (t - s).
    Proof.
      intros Here Eps. pose proof (norm_nonnegative step). set (n := norm step + 1).
      destruct (Smooth _ (eps / n) (Inside s Here)) as (d & D & Near);
        [apply Rdiv_lt_0_compat; unfold n; lra |].
      exists (d / n). split; [apply Rdiv_lt_0_compat; unfold n; lra |]. intros t T Close.
      specialize (Near _ (Inside t T)).
      replace (x + t * step - (x + s * step))%V with ((t - s) * step)%V in Near by vectors.
      rewrite norm_scale, dot_scale_r in Near. pose proof (Rabs_pos (t - s)).
      assert (d = d / n * n /\ eps = eps / n * n) as [] by (unfold n; split; field; lra).
      set (d' := d / n) in *. set (eps' := eps / n) in *. unfold n in *. assert (0 < eps') by nra.
      eapply Rle_trans; [apply Near |]; nra.
    Qed.

    Lemma on_line_slope s : 0 < s < 1 -> derivable_pt_lim on_line s (rate s).
    Proof.
      intros ? eps ?. destruct (linear_near s (eps / 2)) as (d & D & Near); try lra.
      assert (P : 0 < Rmin d (Rmin s (1 - s))) by (repeat apply Rmin_pos; lra).
      exists (mkposreal _ P). intros h Nonzero [? [?%Rabs_def2 ?%Rabs_def2]%Rmin_Rgt]%Rmin_Rgt.
      specialize (Near (s + h)). replace (s + h - s) with h in Near by ring.
      replace (_ - h * rate s) with (((on_line (s + h) - on_line s) / h - rate s) * h) in Near by now field.
      rewrite Rabs_mult in Near. pose proof (Rabs_pos_lt h Nonzero). lapply Near; [| lra]. nra.
    Qed.

    Lemma on_line_continuous c : continuity c -> (forall s, 0 <= c s <= 1) ->
      continuity (fun s => on_line (c s)).
    Proof.
      intros C Range r. apply continuity_near. intros eps ?. pose proof (Rabs_pos (rate (c r))).
      destruct (linear_near (c r) 1 (Range r)) as (d & D & Near); [lra |].
      set (k := eps / (1 + Rabs (rate (c r)))).
      assert (eps = k * (1 + Rabs (rate (c r)))) by (unfold k; field; lra).
      destruct (proj1 (continuity_near c r) (C r) (Rmin d k)) as (d' & D' & Close); [apply Rmin_pos; nra |].
      exists d'. split; [easy |]. intros s [Small ?]%Close%Rmin_Rgt. specialize (Near _ (Range s) Small).
      pose proof (Rabs_triang_inv (on_line (c s) - on_line (c r)) ((c s - c r) * rate (c r))) as Triangle.
      rewrite Rabs_mult in Triangle. nra.
    Qed.

    Lemma descent H : smooth f S H ->
      Rabs (value f (x + 1 * step)%V - value f x - dot (grad f x) step) <= H / 2 * norm step ^ 2.
    Proof.
      intros [_ Lipschitz]. assert (Start : (x + 0 * step)%V = x) by vectors.
      pose proof (norm_nonnegative step).
      assert (Drift : forall s, 0 < s < 1 -> Rabs (rate s - dot (grad f x) step) <= H * s * norm step ^ 2).
      { intros s ?. replace (_ - _) with (dot (grad f (x + s * step) - grad f x)%V step)
          by (unfold rate; bilinear; ring).
        eapply Rle_trans; [apply cauchy_schwarz |].
        specialize (Lipschitz _ _ (Inside s ltac:(lra)) (Inside 0 ltac:(lra))). rewrite Start in Lipschitz.
        replace (x + s * step - x)%V with (s * step)%V in Lipschitz by vectors.
        rewrite norm_scale, Rabs_pos_eq in Lipschitz by lra. nra. }
      assert (Mean : forall a, exists s, 0 < s < 1 /\ on_line 1 - on_line 0 + a = rate s + 2 * a * s).
      { intro a. destruct (rises (fun s => on_line s + a * s ^ 2) (fun s => rate s + a * (2 * s)) 0 1) as
          (s & ? & ?);
          [lra | | | exists s; lra].
        - intros c C Range. apply continuity_plus; [now apply on_line_continuous | reg].
        - intros s ?. apply derivable_pt_lim_plus; [now apply on_line_slope | apply derivable_pt_lim_scal].
          eapply slope_is; [apply derivable_pt_lim_pow | simpl; ring]. }
      destruct (Mean (H / 2 * norm step ^ 2)) as (s & Above%Drift & ?),
        (Mean (- H / 2 * norm step ^ 2)) as (t & Below%Drift & ?).
      unfold on_line in *. rewrite Start in *. revert Above Below. unfold Rabs.
      repeat destruct Rcase_abs; lra.
    Qed.
  End Line.

  Lemma def_derivative f X H x y : smooth f (contains X) H -> contains X x -> contains X y ->
    Rabs (value f y - value f x - dot (grad f x) (y - x)%V) <= H / 2 * norm (y - x)%V ^ 2.
  Proof.
    intros Smooth ? ?. replace y with (x + 1 * (y - x))%V at 1 by vectors.
    apply (descent f (contains X)); auto using domain_convex. apply Smooth.
  Qed.

  Lemma def_derivative_everywhere f H x y : smooth f everywhere H ->
    Rabs (value f y - value f x - dot (grad f x) (y - x)%V) <= H / 2 * norm (y - x)%V ^ 2.
  Proof.
    intro Smooth. replace y with (x + 1 * (y - x))%V at 1 by vectors. apply (descent f everywhere); try easy.
    apply Smooth.
  Qed.

  Lemma def_prox f x y lam mu : 0 < lam -> 0 <= mu -> convex f everywhere mu ->
    value f (prox f lam x) + dot (x - prox f lam x)%V (y - prox f lam x)%V / lam + mu / 2 * norm
      (y - prox f lam x)%V ^ 2
    <= value f y.
  Proof.
    intros Lam Mu Convex. set (z := prox f lam x). set (step := (y - z)%V). rewrite norm_squared.
    apply Rminus_le, Ropp_le_cancel. rewrite Ropp_0. apply (first_order _ ((mu + / lam) / 2 * dot step step)).
    intros s ?.
    set (m := (z + s * step)%V).
    assert (Least : value f z + norm (z - x)%V ^ 2 / (2 * lam) <= value f m + norm (m - x)%V ^ 2 / (2 * lam)).
    { apply prox_least; [| easy]. intros u v. generalize (Convex u v I I) (pow2_ge_0 (norm (v - u)%V)). nra. }
    generalize (Convex m y I I) (Convex m z I I) Least.
    replace (y - m)%V with ((1 - s) * step)%V by (unfold m, step; vectors).
    replace (z - m)%V with (Ropp s * step)%V by (unfold m; vectors).
    replace (m - x)%V with (z - x + s * step)%V by (unfold m; vectors).
    replace (x - z)%V with (- (z - x))%V by vectors. generalize (z - x)%V. intro gap. clearbody step m z.
    rewrite !norm_squared. bilinear. rewrite (dot_comm V step gap). unfold Rdiv. rewrite Rinv_mult.
    intros Y%(Rmult_le_compat_l s) Z%(Rmult_le_compat_l (1 - s)); lra.
  Qed.

  (** * Expectations *)

  Context {Omega : FilteredExpectation V}.

  Definition axiom_expectation_constant := E_constant V Omega.
  Definition axiom_expectation_linear := E_linear V Omega.
  Definition axiom_expectation_monotone := E_monotone V Omega.
  Definition axiom_expectation_positive := E_positive V Omega.
  Definition axiom_expectation_vector := E_vector V Omega.
  Definition axiom_integrable_size := E_size V Omega.
  Definition axiom_dominated := E_dominated V Omega.
  Definition axiom_tower := E_tower V Omega.
  Definition axiom_known_number := E_known_number V Omega.
  Definition axiom_known_vector := E_known_vector V Omega.

  Lemma axiom_known_factor (A Y : Omega -> V) t b :
    integrable (fun w => norm (A w)) -> measurable Y t -> (forall w, norm (Y w) <= b) ->
    E (fun w => dot (A w) (Y w)) = E (fun w => dot (VectorE_given A t w) (Y w)).
  Proof.
    intros Size Known Bounded. apply E_known_vector; try easy.
    eapply E_dominated; [apply (E_linear V Omega b _ (fun _ => 0) Size), E_constant |]. intro w. cbv beta.
    generalize (cauchy_schwarz (A w) (Y w)) (def_abs (dot (A w) (Y w))) (norm_nonnegative (A w)) (Bounded w).
    split; nra.
  Qed.

  Lemma axiom_filtration {T} (A : Omega -> T) s t : measurable A s -> (s <= t)%Z -> measurable A t.
  Proof. intros Known ? w w' ?. eauto using alike_earlier. Qed.

  Definition axiom_vector_filtration := @axiom_filtration V.
End Vectors.
