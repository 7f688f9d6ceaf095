//! Growing sets and sampled fronts, against ε by its definition.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::Archive;
use super::corners::Corners;
use super::dominance::Key;
use super::indicator::tests::{naive_epsilon, naive_psi};
use super::sampled::Sample;
use super::widest::{Front, GapSearch, Goal, Widest};
use crate::number::Interval;
use crate::problem::{Distance, Domain, Side};

/// Multiples of 1/64, so that differences are exact and ties occur.
fn coarse(rng: &mut Rng, count: usize) -> Vec<f64> {
    (0..count).map(|_| f64::from(rng.random_range(0..64)) / 64.0).collect()
}

#[test]
fn the_archive_gives_the_least_shift_of_all_its_points_rounded_up() {
    let mut rng = Rng::seed_from_u64(1);
    for m in 1..=3 {
        let (mut archive, mut all) = (Archive::new(m), Vec::new());
        for count in [0, 9, 1, 0, 3, 20, 1, 1, 2] {
            let points = coarse(&mut rng, count * m);
            all.extend(&points);
            archive.extend(points);
            for target in coarse(&mut rng, 20 * m).chunks(m).filter(|_| !all.is_empty()) {
                assert_eq!(archive.shift(target), naive_epsilon(&all, target, m).next_up());
            }
        }
    }
}

/// A finite front whose first enclosure of a gap is wide, as if the work had run out. The next is the gap itself.
struct Reluctant<'a>(&'a [f64]);

impl GapSearch for Reluctant<'_> {
    fn search(&mut self, corner: &[f64], known: Interval, _: Goal, allowance: u64) -> (Interval, u64) {
        let gap = -naive_epsilon(self.0, corner, corner.len());
        assert!(known.contains(gap), "{known:?} does not hold {gap}");
        match known.lo().is_finite() {
            true => (Interval::point(gap), 1),
            false => (Interval::new(gap - 0.3, gap + 0.1), allowance + 1),
        }
    }
}

fn reluctant(front: &[f64], m: usize) -> Widest<Reluctant<'_>> {
    Widest::new(Reluctant(front), m).with_work(1 << 40)
}

/// Points on the plane where the objectives sum to 0.
fn simplex(rng: &mut Rng, count: usize, m: usize) -> Vec<f64> {
    let rows = coarse(rng, count * (m - 1));
    rows.chunks(m - 1).flat_map(|row| row.iter().copied().chain([-row.iter().sum::<f64>()])).collect()
}

fn largest_loss(points: &[f64], front: &[f64], m: usize) -> f64 {
    let least = |values: &[f64], j: usize| values.chunks(m).map(|row| row[j]).fold(f64::MAX, f64::min);
    (0..m).map(|j| least(points, j) - least(front, j)).fold(0.0, f64::max)
}

#[test]
fn the_widest_corner_encloses_epsilon_wherever_the_values_lie_in_their_enclosures() {
    let mut rng = Rng::seed_from_u64(2);
    let mut inner_leads = 0;
    for (m, width, offset) in [(2, 0.0, 0.0), (2, 0.125, 0.0), (3, 0.0, 0.0), (3, 0.0625, 0.0), (4, 0.0, 0.0)]
        .into_iter()
        .chain([(2, 0.0625, 1024.0), (2, 0.0, -1024.0), (2, 2f64.powi(-37), 1024.0), (3, 0.0, 8.0)])
        .flat_map(|case| [case; 4])
    {
        let front: Vec<f64> = simplex(&mut rng, 30, m).iter().map(|value| value + offset).collect();
        let (mut widest, mut lows) = (reluctant(&front, m), Vec::new());
        for point in front.chunks(m).take(12) {
            lows.extend(point);
            widest.insert(&point.iter().map(|&lo| Interval::new(lo, lo + width)).collect::<Vec<_>>()).unwrap();
            let (loss, epsilon) = (largest_loss(&lows, &front, m), naive_epsilon(&lows, &front, m));
            let inner = widest.inner(loss);
            assert!(
                inner.lo() <= epsilon && epsilon - 2.0 * width - 1e-10 <= inner.lo().max(loss),
                "{inner:?} {epsilon}"
            );
            assert_eq!(inner.hi().max(loss + width), epsilon + width);
            inner_leads += usize::from(epsilon > loss);
        }
    }
    assert!(inner_leads > 150, "an inner corner is the widest only {inner_leads} times");
    assert!(reluctant(&[], 1).insert(&[Interval::NON_NEGATIVE]).is_err());
}

#[test]
fn marks_and_targets_agree_with_epsilon_at_each_time() {
    let mut rng = Rng::seed_from_u64(3);
    for m in [2, 3, 4].repeat(5) {
        let front = simplex(&mut rng, 40, m);
        // The points lie above or below the front, so some are dominated, and ε may be negative.
        let points: Vec<f64> = front.iter().zip(coarse(&mut rng, 30 * m)).map(|(y, up)| y + up / 4.0 - 0.5).collect();
        let (mut marked, mut watched, mut expected) = (reluctant(&front, m), reluctant(&front, m), Vec::new());
        for count in 1..=30 {
            let so_far = &points[..count * m];
            let point: Vec<_> = so_far[(count - 1) * m..].iter().copied().map(Interval::point).collect();
            [&mut marked, &mut watched].into_iter().for_each(|widest| widest.insert(&point).unwrap());
            let least = |values: &[f64], j: usize| values.chunks(m).map(|row| row[j]).fold(f64::MAX, f64::min);
            let loss = (0..m).map(|j| least(so_far, j) - least(&front, j)).fold(f64::MIN, f64::max);
            let epsilon = naive_epsilon(so_far, &front, m);
            assert!(watched.is_at_most(epsilon) && (epsilon == loss || !watched.is_at_most(epsilon - 1e-9)));
            if count % 4 != 2 {
                marked.mark(loss);
                expected.push((epsilon, loss));
            }
            if count % 7 == 0 {
                assert_eq!(marked.narrowed(loss, 1e-9).hi().max(loss), epsilon);
            }
        }
        let found = marked.marked(1e-9, &|| Ok(())).unwrap();
        assert_eq!(found.len(), expected.len());
        for (gap, (epsilon, loss)) in found.into_iter().zip(expected) {
            let found = gap.max(Interval::point(loss));
            assert!(found.contains(epsilon) && found.width() < 1e-12, "{found:?} is not {epsilon}");
        }
    }
}

#[test]
fn the_width_of_tiny_values_is_not_lost() {
    let unit = 2f64.powi(-70);
    let front = [0.0, 8.0, 4.0, 4.0, 8.0, 0.0].map(|value| value * unit);
    let mut widest = reluctant(&front, 2);
    for point in [&front[..2], &front[4..]] {
        widest.insert(&[0, 1].map(|j| Interval::new(point[j], point[j] + unit))).unwrap();
    }
    let inner = widest.inner(0.0);
    assert!(inner.contains(4.0 * unit) && inner.contains(5.0 * unit), "{inner:?}");
}

#[test]
fn a_sample_is_uniform_in_the_box_and_measures_as_all_its_points_do() {
    let domain = Domain::new([(-3.0, 2.0), (5.0, 9.0)].map(|(lo, hi)| Side::of_doubles(lo, hi).unwrap()).into());
    let (domain, mut points, mut values) = (domain.unwrap(), Vec::new(), Vec::new());
    let objective = |x: &[f64]| {
        let row = (x[0] < 1.0).then(|| vec![x[0] + x[1], x[1] - 2.0 * x[0]]);
        points.push([x[0], x[1]]);
        values.extend(row.iter().flatten());
        Ok(row)
    };
    let sample = Sample::draw(&domain, 100_000, 1, objective).unwrap();
    for (i, lo, width) in [(0, -3.0, 5.0), (1, 5.0, 4.0)] {
        let mut bins = [0; 10];
        points.iter().for_each(|x| bins[((x[i] - lo) / width * 10.0) as usize] += 1);
        assert!(bins.iter().all(|count| (9_600..10_400).contains(count)), "{bins:?}");
    }
    let front: Vec<f64> =
        super::dominance::filter(&values, 2).iter().flat_map(|i| &values[2 * i..][..2]).copied().collect();
    assert_eq!(sample.minima(), [0, 1].map(|j| values.chunks(2).map(|row| row[j]).fold(f64::MAX, f64::min)));
    assert_eq!(sample.psi(), naive_psi(&front, 2));
    assert_eq!(sample.psi_with(&[2.0, 11.0, 6.0, 3.0]), naive_epsilon(&[2.0, 11.0, 6.0, 3.0], &front, 2));
    let gap = (&sample).gap(&[5.0, 9.0]);
    assert!(gap.contains(-naive_epsilon(&front, &[5.0, 9.0], 2)) && gap.hi() - gap.lo() < 1e-15);
}

#[test]
fn a_corner_is_cut_by_a_point_whose_doubles_are_rounded_the_other_way() {
    let row = |numerator: u32, near: f64| vec![Distance { near, numerator: numerator.into(), cuts: 0, base: 2 }; 3];
    let values = [row(2, 0.5), row(1, 0.5f64.next_up())].concat();
    let mut corners = Corners::new(3);
    (0..2).for_each(|point| corners.insert(&values, point));
    let mut current = (0..corners.created()).filter(|&corner| corners.is_current(corner));
    assert!(current.all(|corner| !corners.points(corner).contains(&0)));
}

#[test]
fn too_many_corners_are_refused() {
    // With 101 objectives the limit is 30 corners, and one point makes 101.
    let mut corners = Corners::new(101);
    assert!(corners.check_limit(0).is_ok());
    corners.insert(&[Key(0.0); 101], 0);
    assert!(corners.check_limit(0).is_err());
}
