//! The pictures that can be had of a machine.

use super::devices::beam::{Beam, Scene};
use super::picture::Picture;
use super::state::Hardware;

/// Version 1 took a picture this soon after the interrupt to be of the frame just ended.
const FRAME_JUST_ENDED: u32 = 64;

impl Hardware {
    /// Has every frame drawn from now on, or none. It makes no difference to the run.
    pub fn set_drawing(&mut self, is_on: bool) {
        let is_on = is_on && self.description().ports.has_ula;
        if is_on != self.devices.beam.is_some() {
            self.devices.beam = is_on.then(|| Box::new(Beam::new()));
            self.memory.watch_screens(is_on);
            self.apply_paging();
        }
    }

    /// What the beam drew in the last frame to have ended, if it has been drawing.
    pub fn last_frame(&self) -> Option<&Picture> {
        self.devices.beam.as_ref()?.last_frame()
    }

    /// The screen that is on show, as a .scr file holds it.
    pub fn screen_bytes(&self) -> Vec<u8> {
        self.devices.scene(&self.memory.bytes).screen.to_vec()
    }

    /// The screen and the border as they stand.
    pub fn still_picture(&self) -> Picture {
        Scene { frame: self.devices.clock.frame, ..self.devices.scene(&self.memory.bytes) }.still()
    }

    /// What a PNG of version 1 has of this moment: the screen as it stands, and at the end of a
    /// frame that frame's stripes, each from the last T-state of its OUT.
    pub fn version_1_picture(&self) -> Picture {
        let (clock, mut picture) = (&self.devices.clock, self.still_picture());
        if clock.frame == 0 || clock.tstate >= FRAME_JUST_ENDED {
            return picture;
        }
        let timing = clock.timing;
        let corner = timing.first_pixel - Picture::TOP * timing.line - Picture::LEFT / 2;
        for (at, pixel) in (0..).zip(&mut picture.pixels) {
            let (x, y) = (at % Picture::WIDTH, at / Picture::WIDTH);
            if Picture::on_screen(x, y).is_none() {
                *pixel =
                    self.devices.border.in_last_frame(corner + y * timing.line + x / 8 * 4 + 3);
            }
        }
        picture
    }
}
