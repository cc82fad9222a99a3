//! Named sets of settings.
//!
//! The IPARS paper is Lacroix, Vassilevski and Wheeler, "Iterative Solvers of the
//! Implicit Parallel Accurate Reservoir Simulator (IPARS), I: Single Processor Case".

pub struct Preset {
    pub name: &'static str,
    pub description: &'static str,
    /// As TOML, to be laid over a deck's settings.
    pub settings: &'static str,
}

/// A preset names every part of the preconditioner, so that none of a deck's choice is left over.
macro_rules! linear {
    ($decoupling:literal, $scheme:literal, $smoother:literal, $pressure:literal $(, $more:literal)?) => {
        concat!(
            "[linear]\ndecoupling = '", $decoupling, "'\nscheme = '", $scheme,
            "'\nsmoother.kind = '", $smoother, "'\npressure.kind = '", $pressure, "'\n" $(, $more)?
        )
    };
}

pub const PRESETS: &[Preset] = &[
    Preset {
        name: "default",
        description: "Multigrid on the pressure, then block ILU(0); the first to try",
        settings: linear!("true-impes", "combinative", "ilu", "amg"),
    },
    Preset {
        name: "cpr",
        description: "CPR as usually published: quasi-IMPES weights, classical multigrid, block ILU(0)",
        settings: linear!(
            "quasi-impes",
            "combinative",
            "ilu",
            "amg",
            "pressure.aggregation_levels = 0"
        ),
    },
    Preset {
        name: "robust",
        description: "Full multigrid, rebuilt for each matrix, then block ILU(1); for hard models",
        settings: linear!(
            "true-impes",
            "combinative",
            "ilu",
            "amg",
            "smoother.fill = 1\npressure.aggregation_levels = 0\npressure.reuse = false\n\
             restart = 60"
        ),
    },
    Preset {
        name: "smooth",
        description: "Tight tolerances and fixed time steps; for finite differences and optimisers",
        settings: "[newton]\nlocalise = false\nlocal_tolerance = 1e-7\nrelaxed_share = 0.0\n\
                   mass_balance_tolerance = 1e-11\nmax_iterations = 60\n\
                   [time]\nadaptive = false\nfirst_step = 0.25\ngrowth = 1.5\nmax_step = 20.0",
    },
    Preset {
        name: "ipars",
        description: "The IPARS paper's advice: Householder, two-stage multigrid, one line sweep",
        settings: linear!("householder", "combinative", "lsor", "amg-two-stage"),
    },
    Preset {
        name: "mlilu",
        description: "As ipars, with multilevel ILU on the pressure; for severe heterogeneity",
        settings: linear!("householder", "combinative", "lsor", "mlilu"),
    },
    Preset {
        name: "separable",
        description: "As ipars, with a direct tensor-product solve; for layered boxes",
        settings: linear!("householder", "combinative", "lsor", "separable-two-stage"),
    },
    Preset {
        name: "lsor",
        description: "As ipars, with six line SOR sweeps on the pressure; almost no set-up",
        settings: linear!("householder", "combinative", "lsor", "lsor"),
    },
    Preset {
        name: "ilu",
        description: "Block ILU(0) alone; for small models and short time steps",
        settings: "[linear]\nscheme = 'single-stage'\nsmoother = 'ilu'",
    },
    Preset {
        name: "dilu",
        description: "Diagonal block ILU alone, the cheapest factorisation",
        settings: "[linear]\nscheme = 'single-stage'\nsmoother = 'dilu'",
    },
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SolverSettings;

    #[test]
    fn every_preset_is_valid_and_unlike_the_others() {
        let resolve = |preset: &Preset| SolverSettings::from_toml(preset.settings).unwrap();
        let all: Vec<_> = PRESETS.iter().map(resolve).collect();
        assert_eq!(all[0], SolverSettings::default());
        assert!((0..all.len()).all(|i| !all[..i].contains(&all[i])));
    }
}
