//! The border's colour, and the last frame's changes, by which a PNG of version 1 is judged.

/// The colours of one frame.
#[derive(Clone, Default)]
struct Stripes {
    first: u8,
    /// T-states and colours, in order.
    changes: Vec<(u32, u8)>,
}

impl Stripes {
    fn at(&self, tstate: u32) -> u8 {
        let passed = self.changes.partition_point(|(at, _)| *at <= tstate);
        self.changes[..passed].last().map_or(self.first, |(_, colour)| *colour)
    }
}

#[derive(Clone, Default)]
pub struct Border {
    pub colour: u8,
    this_frame: Stripes,
    last_frame: Stripes,
}

impl Border {
    /// A border that has always had this colour.
    pub fn plain(colour: u8) -> Self {
        let stripes = Stripes { first: colour, changes: Vec::new() };
        Self { colour, this_frame: stripes.clone(), last_frame: stripes }
    }

    pub fn set(&mut self, tstate: u32, colour: u8) {
        if colour != self.colour {
            self.colour = colour;
            self.this_frame.changes.push((tstate, colour));
        }
    }

    pub fn end_frame(&mut self) {
        std::mem::swap(&mut self.this_frame, &mut self.last_frame);
        self.this_frame.first = self.colour;
        self.this_frame.changes.clear();
    }

    /// The colour at `tstate` of the last whole frame.
    pub fn in_last_frame(&self, tstate: u32) -> u8 {
        self.last_frame.at(tstate)
    }

    pub fn footprint(&self) -> usize {
        size_of_val(&*self.this_frame.changes) + size_of_val(&*self.last_frame.changes)
    }
}
