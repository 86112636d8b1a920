use cppg::{Decimal, Instance, Pattern, Variant};
use proptest::prelude::*;

use crate::naive::{instance, seeded};

#[test]
fn decimals_are_read_exactly() {
    for (text, shown) in [
        ("2.50", "2.5"),
        (" +.5 ", "0.5"),
        ("1e3", "1000"),
        ("-1E-06", "-0.000001"),
        ("10.", "10"),
        ("-0.0", "0"),
        ("007", "7"),
    ] {
        assert_eq!(text.parse::<Decimal>().unwrap().to_string(), shown);
    }
    for text in ["", ".", "NaN", "inf", "1,5", "1e", "--1", "1e99", "1e-13", "1e2147483647", "１"]
    {
        assert!(text.parse::<Decimal>().is_err(), "{text}");
    }
}

#[test]
fn street_radii_reduce_as_in_propositions_1_to_3() {
    for (radius, variant, k) in [
        ("0.5", Variant::Discrete, 0),
        ("1.499999", Variant::Continuous, 1),
        ("2.5", Variant::Discrete, 2),
        ("2.999", Variant::Discrete, 2),
    ] {
        assert_eq!(instance(3, 4, radius, Variant::Street).reduced(), instance(3, 4, k, variant));
    }
}

#[test]
fn errors_name_the_value_and_the_range() {
    let refusal = |width, radius: &str, variant| {
        Instance::new(width, 3, radius.parse().unwrap(), variant).unwrap_err().to_string()
    };
    assert_eq!(
        refusal(0, "1", Variant::Street),
        "the width is 0, but must be from 1 to 10000000 blocks"
    );
    assert_eq!(
        refusal(3, "-1", Variant::Street),
        "the radius is -1, but must be from 0 to 1000000"
    );
    assert!(refusal(3, "0.49", Variant::Street).contains("at least 0.5 on streets"));
    assert!(refusal(3, "1.5", Variant::Discrete).contains("a whole number"));
    assert!(refusal(3, "0", Variant::Relaxed).contains("above 0"));
    assert!(refusal(3, "1.0000001", Variant::Street).contains("six places"));
    let street = instance(3, 3, 2, Variant::Street);
    assert!(street.with_weights(0.into(), 0.into()).unwrap_err().to_string().contains("both zero"));
    let unsuited = "up-and-down:3".parse::<Pattern>().unwrap().build(&street).unwrap_err();
    assert!(unsuited.to_string().contains("even D up to 4"));
    let huge = instance(100_000, 100_000, 2, Variant::Street);
    assert!(Pattern::paper(&huge).build(&huge).unwrap_err().to_string().contains("past the limit"));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn decimals_survive_printing(trillionths in -10_i128.pow(37)..10_i128.pow(37)) {
        let value = Decimal::from_trillionths(trillionths);
        prop_assert_eq!(value.to_string().parse(), Ok(value));
    }

    #[test]
    fn any_pattern_name_is_built_or_refused(name in "(up-and-down|mixed|discrete|mixed-discrete|zigzag|staircase|rows)(:([0-9]|[-0-9./e]{1,3})){0,3}(:turned)?", variant in 0..3_usize) {
        let instance = instance(2, 3, 2, [Variant::Continuous, Variant::Discrete, Variant::Relaxed][variant]);
        let built = name.parse::<Pattern>().and_then(|pattern| pattern.build(&instance));
        prop_assert!(!matches!(built, Err(cppg::Error::Rejected(_))));
    }
}
