use super::functions::{Random, of_elements};
use crate::case::Function;

#[test]
fn random_numbers_have_their_mean_and_variance_and_follow_their_seed() {
    for (function, variance) in
        [(Function::RandomUniform, 1.0 / 3.0), (Function::RandomNormal, 1.0)]
    {
        let draw = |seed| {
            let mut values = vec![0.0; 10_000];
            of_elements(function, &mut values, &mut Random::new([seed, 0, 0]));
            values
        };
        let moment = |power| draw(1).iter().map(|value| value.powi(power)).sum::<f64>() / 1e4;
        assert!(moment(1).abs() < 0.04 && (moment(2) / variance - 1.0).abs() < 0.06);
        assert!(draw(1) == draw(1) && draw(1) != draw(2));
    }
}
