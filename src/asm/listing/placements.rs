//! The map from addresses to source.

use crate::image::Placement;

pub struct Placements {
    is_wanted: bool,
    noted: Vec<Placement>,
}

impl Placements {
    pub fn new(is_wanted: bool) -> Self {
        Self { is_wanted, noted: Vec::new() }
    }

    #[inline]
    pub fn is_wanted(&self) -> bool {
        self.is_wanted
    }

    #[inline]
    pub fn note(&mut self, placement: Placement) {
        self.noted.push(placement);
    }

    pub fn into_vec(self) -> Vec<Placement> {
        self.noted
    }
}
