//! One cell's properties: all that the flux, a well or an aquifer sees of it.

use super::Number;

/// By phase. An absent phase has no saturation and no mobility.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CellProperties<T> {
    /// The oil pressure; without oil, the gas pressure; without either, the water pressure.
    pub reference_pressure: T,
    pub pressure: [T; 3],
    pub saturation: [T; 3],
    /// 1/B
    pub shrinkage: [T; 3],
    /// k_r / (B μ)
    pub mobility: [T; 3],
    pub density: [T; 3],
    pub rs: T,
    pub rv: T,
    pub pore_volume: T,
    /// 1 unless the rock compacts.
    pub transmissibility_multiplier: T,
}

impl<T: Number> CellProperties<T> {
    /// From surface volumes of each phase to those of each component.
    #[inline(always)]
    pub fn components(&self, [water, oil, gas]: [T; 3]) -> [T; 3] {
        [water, oil + self.rv * gas, gas + self.rs * oil]
    }

    /// The surface volume of each component in the cell.
    #[inline(always)]
    pub fn amounts(&self) -> [T; 3] {
        let ([sw, so, sg], [bw, bo, bg]) = (self.saturation, self.shrinkage);
        self.components([
            self.pore_volume * sw * bw,
            self.pore_volume * so * bo,
            self.pore_volume * sg * bg,
        ])
    }

    /// The same properties in another kind of number.
    #[inline(always)]
    pub fn map<U>(&self, to: impl Fn(T) -> U) -> CellProperties<U> {
        let each = |values: &[T; 3]| [to(values[0]), to(values[1]), to(values[2])];
        CellProperties {
            reference_pressure: to(self.reference_pressure),
            pressure: each(&self.pressure),
            saturation: each(&self.saturation),
            shrinkage: each(&self.shrinkage),
            mobility: each(&self.mobility),
            density: each(&self.density),
            rs: to(self.rs),
            rv: to(self.rv),
            pore_volume: to(self.pore_volume),
            transmissibility_multiplier: to(self.transmissibility_multiplier),
        }
    }
}
