use cppg::{Decision, Variant, decide};

use crate::naive::{self, instance};

#[test]
fn no_answer_contradicts_exhaustive_search() {
    let mut answers = [0, 0, 0];
    for (width, height, radius) in
        [(3, 2, "0.5"), (3, 2, "1"), (3, 2, "1.5"), (5, 1, "2"), (2, 2, "2.5")]
    {
        let instance = instance(width, height, radius, Variant::Street);
        let shortest = naive::shortest_by_stop_count(&instance);
        for (length, stops) in (0..20).flat_map(|length| (0..15).map(move |stops| (length, stops)))
        {
            let exists = shortest.iter().take(stops + 1).flatten().any(|&least| least <= length);
            match decide(&instance, length.into(), stops as u64).unwrap() {
                Decision::Yes(pattern) => {
                    let path = pattern.build(&instance).unwrap();
                    assert!(path.totals().length() <= length.into() && path.stops().len() <= stops);
                    answers[0] += 1;
                }
                Decision::No(reason) => {
                    assert!(!exists, "{instance}: {reason}");
                    answers[1] += 1;
                }
                _ => answers[2] += 1,
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 50), "{answers:?}");
}

#[test]
fn large_grids_are_decided_just_outside_the_two_curves() {
    for variant in [Variant::Continuous, Variant::Discrete, Variant::Relaxed] {
        let instance = instance(20_000, 30_000, 3, variant);
        let ask = |(length, stops): (f64, f64), factor: f64| {
            decide(&instance, ((length * factor) as i64).into(), (stops * factor) as u64).unwrap()
        };
        assert!(matches!(
            ask(cppg::tradeoff::Curve::upper(&instance).point(3.3), 1.005),
            Decision::Yes(_)
        ));
        assert!(matches!(
            ask(cppg::tradeoff::Curve::lower(&instance).point(3.3), 0.999),
            Decision::No(_)
        ));
    }
}
