//! From a port's address to the device that answers it.

/// The port addresses that have `value` on the lines in `mask`.
#[derive(Clone, Copy, Debug)]
pub struct Decoding {
    pub mask: u16,
    pub value: u16,
}

/// A list of devices, in which an access reaches the first that fits.
#[derive(Clone, Copy)]
pub struct Decoder<T: 'static> {
    devices: &'static [(Decoding, T)],
    /// This settles most accesses, so a long list costs them nothing.
    by_low_byte: [Answer<T>; 256],
}

#[derive(Clone, Copy)]
enum Answer<T> {
    Always(Option<T>),
    DependsOnHighByte,
}

impl<T: Copy + PartialEq> Decoder<T> {
    pub const fn new(devices: &'static [(Decoding, T)]) -> Self {
        let mut by_low_byte = [Answer::Always(None); 256];
        let mut index = devices.len();
        // From the last, so that the first that fits has the final word.
        while index > 0 {
            index -= 1;
            let (Decoding { mask, value }, device) = devices[index];
            let mut low = 0;
            while low < by_low_byte.len() {
                if low as u16 & mask == value & 0xFF {
                    by_low_byte[low] = match mask {
                        ..=0xFF => Answer::Always(Some(device)),
                        _ => Answer::DependsOnHighByte,
                    };
                }
                low += 1;
            }
        }
        Self { devices, by_low_byte }
    }

    #[inline]
    pub fn device(&self, port: u16) -> Option<T> {
        match self.by_low_byte[usize::from(port as u8)] {
            Answer::Always(device) => device,
            Answer::DependsOnHighByte => self.search(port),
        }
    }

    pub fn has(&self, wanted: T) -> bool {
        self.devices.iter().any(|(_, device)| *device == wanted)
    }

    fn search(&self, port: u16) -> Option<T> {
        let mut devices = self.devices.iter();
        devices.find(|(lines, _)| port & lines.mask == lines.value).map(|(_, device)| *device)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_access_reaches_the_first_device_that_fits() {
        let decoder = Decoder::new(&[
            (Decoding { mask: 0x00FF, value: 0x001D }, 'a'),
            (Decoding { mask: 0xC002, value: 0xC000 }, 'b'),
            (Decoding { mask: 0x00E0, value: 0x0000 }, 'c'),
        ]);
        let reached = [0xFF1D, 0xFF19, 0x7F19, 0xFF1F, 0xFFFD, 0x7FFD].map(|at| decoder.device(at));
        assert_eq!(reached, [Some('a'), Some('b'), Some('c'), Some('c'), Some('b'), None]);
        assert!((0..=u16::MAX).all(|port| decoder.device(port) == decoder.search(port)));
    }
}
