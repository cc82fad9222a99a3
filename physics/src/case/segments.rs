//! The pipes and devices of a multi-segment well.

use super::Unhashed;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tubing {
    /// Each comes after its outlet. The first is where the bottom-hole pressure is measured.
    pub segments: Vec<Segment>,
    /// The segment into which the connection in each cell opens.
    pub connections: Vec<([usize; 3], usize)>,
    /// For each of those, where it lies along the well.
    pub perforations: Unhashed<Vec<Perforation>>,
    /// Whether speeding the fluid up costs pressure too.
    pub acceleration: bool,
}

/// A pipe from its outlet's node to its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Segment {
    /// The deck's names for it.
    pub number: usize,
    pub branch: usize,
    pub outlet: usize,
    /// Of its node, along the well.
    pub distance: f64,
    pub depth: f64,
    pub diameter: f64,
    pub roughness: f64,
    pub area: f64,
    /// It takes the place of the pipe's friction.
    pub device: Option<Device>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Perforation {
    /// Of its middle.
    pub depth: f64,
    pub length: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Device {
    Shut,
    /// A constriction, and a length of pipe.
    Valve {
        flow_coefficient: f64,
        area: f64,
        pipe: Pipe,
    },
    /// Oil and water form an emulsion in it, which inverts at this share of water in the liquid.
    Spiral {
        calibration: Calibration,
        inversion: f64,
        width: f64,
        largest_viscosity_ratio: f64,
    },
    /// The last two hold the powers of each phase's share in the mixture's density and viscosity.
    Autonomous {
        calibration: Calibration,
        rate_exponent: f64,
        viscosity_exponent: f64,
        density_exponent: f64,
        density_shares: [f64; 3],
        viscosity_shares: [f64; 3],
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pipe {
    pub length: f64,
    pub diameter: f64,
    pub roughness: f64,
    pub area: f64,
}

/// An inflow control device loses `pressure_drop` when its segment carries `rate` of this fluid.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Calibration {
    pub pressure_drop: f64,
    pub rate: f64,
    pub density: f64,
    pub viscosity: f64,
    /// If given, `rate` is that of one device, and there is one to each such length of perforation.
    pub spacing: Option<f64>,
}

impl Tubing {
    /// A segment's device, as one that stands for all that its perforations hold.
    pub fn device(&self, index: usize) -> Option<Device> {
        let mut device = self.segments[index].device?;
        if let Device::Spiral { calibration, .. } | Device::Autonomous { calibration, .. } =
            &mut device
            && let Some(spacing) = calibration.spacing.take()
        {
            let perforations = self.connections.iter().zip(&self.perforations.0);
            let own = perforations.filter(|(connection, _)| connection.1 == index);
            let length: f64 = own.map(|(_, perforation)| perforation.length).sum();
            calibration.rate *= if length > 0.0 { length / spacing } else { 1.0 };
        }
        Some(device)
    }

    pub fn pipe(&self, index: usize) -> Pipe {
        let Segment { outlet, distance, diameter, roughness, area, .. } = self.segments[index];
        Pipe { length: distance - self.segments[outlet].distance, diameter, roughness, area }
    }
}
