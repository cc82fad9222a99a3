//! The names of the preconditioners, each with its own settings.

use crate::precondition::{
    Recipe, amg, combined, deflation, ic_rilu, ilu, lines, mlilu, richardson, schur, separable,
};
use serde::{Deserialize, Serialize};

/// Declares a choice among methods, and the way from a choice to its [`Recipe`].
macro_rules! methods {
    ($(#[$doc:meta])* $name:ident, $recipe:ident[$($generics:tt)*] -> $size:tt
     { $($variant:ident($settings:ty),)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(tag = "kind", rename_all = "kebab-case")]
        pub enum $name {
            $($variant($settings),)+
        }

        impl $name {
            pub fn $recipe<$($generics)*>(&self) -> &dyn Recipe<$size> {
                match self {
                    $(Self::$variant(settings) => settings,)+
                }
            }
        }
    };
}

methods! {
    /// A preconditioner for the whole Jacobian.
    Smoother, recipe[const N: usize] -> N {
        Ilu(ilu::Ilu),
        Dilu(ilu::Dilu),
        Lsor(lines::BlockLsor),
        Richardson(richardson::Richardson),
        BlockJacobi(schur::BlockJacobi),
        Ischur(schur::Ischur),
    }
}

methods! {
    /// A preconditioner for the pressure block, or for any scalar matrix.
    Pressure, recipe[] -> 1 {
        Amg(amg::Amg),
        AmgTwoStage(lines::AmgTwoStage),
        Mlilu(mlilu::Mlilu),
        MliluTwoStage(lines::MliluTwoStage),
        LineGaussSeidel(lines::LineGaussSeidel),
        Lsor(lines::Lsor),
        Neumann(lines::Neumann),
        NeumannGmres(lines::NeumannGmres),
        Separable(separable::Separable),
        SeparableTwoStage(separable::SeparableTwoStage),
        Combined(combined::Combined),
        CombinedAdditive(combined::CombinedAdditive),
        Ilu(ilu::Ilu),
        Ic(ic_rilu::Ic),
        Rilu(ic_rilu::Rilu),
        Deflated(deflation::Deflated),
        BlockJacobi(schur::BlockJacobi),
        Ischur(schur::Ischur),
    }
}
