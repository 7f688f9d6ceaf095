//! The library's ask and tell, and `minimize`.

use mosoo::{Algorithm, Optimizer, Split, Stop, minimize};

fn paraboloids(x: &[f64]) -> [f64; 2] {
    [0.25, -0.25].map(|centre| (x[0] - centre).powi(2) + (x[1] - 0.66).powi(2))
}

fn with_budget(budget: u64) -> Algorithm {
    Algorithm::default().with_budget(budget).unwrap()
}

#[test]
fn the_worked_example_expands_what_the_paper_shows() {
    let algorithm = Algorithm::default().with_hmax("10").unwrap().with_iterations(20).unwrap();
    let result = minimize(paraboloids, &[(-1.0, 1.0); 2], &algorithm).unwrap();
    let expanded: Vec<_> = result.trace().iterations.iter().map(|iteration| iteration.expanded).collect();
    assert_eq!(expanded[..6], [1, 1, 1, 3, 3, 7]);
    assert_eq!((result.evaluations().len(), result.trace().stop), (523, Some(Stop::IterationLimit)));
}

#[test]
fn ask_and_tell_survives_bad_values_and_matches_minimize() {
    let (algorithm, domain) = (with_budget(300), [(-1.0, 1.0); 2]);
    let mut optimizer = Optimizer::new(&algorithm, &domain).unwrap();
    assert!(optimizer.front().is_empty());
    assert!(optimizer.tell([[0.0, 0.0]]).unwrap_err().to_string().contains("call ask"));
    while let Some(points) = optimizer.ask().unwrap() {
        let values: Vec<_> = points.map(paraboloids).collect();
        assert_eq!(optimizer.ask().unwrap().unwrap().len(), values.len());
        assert!(optimizer.tell(&values[1..]).is_err());
        assert!(optimizer.tell(values.iter().cycle()).is_err());
        let error = optimizer.tell(values.iter().map(|f| [f[0], f64::NAN])).unwrap_err();
        assert!(error.cause().starts_with("at x = (") && error.cause().ends_with("objective 2 is NaN"), "{error}");
        assert!(optimizer.objectives().is_none() || optimizer.tell(values.iter().map(|f| [f[0]])).is_err());
        optimizer.tell(values).unwrap();
    }
    assert!(optimizer.evaluations().eq(minimize(paraboloids, &domain, &algorithm).unwrap().evaluations()));
    let beaten =
        |f: &[f64]| optimizer.evaluations().any(|other| other.f != f && other.f[0] <= f[0] && other.f[1] <= f[1]);
    assert_eq!(optimizer.front(), optimizer.evaluations().filter(|point| !beaten(point.f)).collect::<Vec<_>>());
}

#[test]
fn no_point_leaves_the_domain_however_deep_the_search_goes() {
    for (lo, hi) in [(0.1, 0.7), (-1e308, 1.7e308), (1.0, 1.0 + 1e-15), (0.0, 5e-320), (-3.3, -1e-9)] {
        for (k, split) in [(2, Split::One), (3, Split::All), (7, Split::One)] {
            let algorithm = with_budget(3000).with_k(k).unwrap().with_hmax("t").unwrap().with_split(split);
            for sign in [1.0, -1.0] {
                let result = minimize(|x| [sign * x[0]], &[(lo, hi)], &algorithm).unwrap();
                assert!(result.evaluations().all(|point| (lo..=hi).contains(&point.x[0])));
            }
        }
    }
}

#[test]
fn mirror_images_are_exact() {
    let result = minimize(|x| [x[0], -x[0]], &[(-0.7, 0.7)], &with_budget(729)).unwrap();
    let points: Vec<f64> = result.evaluations().map(|point| point.x[0]).collect();
    assert!(points.len() == 729 && points.iter().all(|x| points.contains(&-x)));
}

#[test]
fn bad_domains_are_refused() {
    let refusal = |domain: &[(f64, f64)]| Optimizer::new(&Algorithm::default(), domain).unwrap_err().cause().to_owned();
    assert_eq!(refusal(&[(0.0, 1.0), (2.0, 1.0)]), "x2: the range from 2 to 1 is reversed");
    assert_eq!(refusal(&[(1.0, 1.0)]), "x1: the range from 1 to 1 is empty");
    assert_eq!(refusal(&[(0.0, f64::INFINITY)]), "x1: the range from 0 to inf is not finite");
    assert_eq!(refusal(&[]), "the domain has 0 coordinates");
}
