//! Numbers in the ROM's five-byte form.

const EXPONENT_BIAS: i32 = 128;
const MANTISSA_BITS: i32 = 32;
const SIGN: u32 = 1 << 31;

/// A small integer (`00 sign low high 00`), or an exponent and a 32-bit mantissa.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Number(pub [u8; 5]);

impl Number {
    /// The nearest number to `value`; `None` if the ROM would call it too big.
    pub fn from_f64(value: f64) -> Option<Self> {
        if value.fract() == 0.0 && value.abs() <= 65535.0 {
            let [low, high, ..] = (value as i32).to_le_bytes();
            return Some(Self([0, if value < 0.0 { 0xff } else { 0 }, low, high, 0]));
        }
        if !value.is_finite() {
            return None;
        }
        let (fraction, mut exponent) = libm::frexp(value.abs());
        let mantissa = libm::ldexp(fraction, MANTISSA_BITS).round() as u64;
        let mantissa = u32::try_from(mantissa).unwrap_or_else(|_| {
            exponent += 1;
            SIGN
        });
        if exponent + EXPONENT_BIAS < 1 {
            return Some(Self::default());
        }
        let [a, b, c, d] = if value < 0.0 { mantissa } else { mantissa & !SIGN }.to_be_bytes();
        Some(Self([u8::try_from(exponent + EXPONENT_BIAS).ok()?, a, b, c, d]))
    }

    /// Its exact value.
    pub fn to_f64(self) -> f64 {
        match self.0 {
            [0, 0, low, high, _] => f64::from(u16::from_le_bytes([low, high])),
            [0, _, low, high, _] => f64::from(u16::from_le_bytes([low, high])) - 65536.0,
            [exponent, a, b, c, d] => {
                let bits = u32::from_be_bytes([a, b, c, d]);
                let scale = i32::from(exponent) - EXPONENT_BIAS - MANTISSA_BITS;
                let size = libm::ldexp(f64::from(bits | SIGN), scale);
                if bits & SIGN == 0 { size } else { -size }
            }
        }
    }

    /// The shortest digits that read back as the same value.
    pub fn to_decimal(self) -> String {
        let value = self.to_f64();
        let mut rounded = (0..16).filter_map(|digits| format!("{value:.digits$e}").parse().ok());
        let reads_back = |near: &f64| Self::from_f64(*near).map(Self::to_f64) == Some(value);
        let shortest = rounded.find(reads_back).unwrap_or(value);
        let is_moderate = shortest == 0.0 || (1e-5..1e13).contains(&shortest.abs());
        if is_moderate { shortest.to_string() } else { format!("{shortest:e}") }
    }
}

impl From<u16> for Number {
    fn from(value: u16) -> Self {
        let [low, high] = value.to_le_bytes();
        Self([0, 0, low, high, 0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_are_as_the_spectrum_manual_describes() {
        for (value, bytes) in [
            (1234.0, [0, 0, 0xd2, 4, 0]),
            (-1.0, [0, 0xff, 0xff, 0xff, 0]),
            (0.5, [0x80, 0, 0, 0, 0]),
            (-2.5, [0x82, 0xa0, 0, 0, 0]),
            (65536.0, [0x91, 0, 0, 0, 0]),
        ] {
            assert_eq!(Number::from_f64(value), Some(Number(bytes)));
            assert_eq!(Number(bytes).to_f64(), value);
        }
        assert_eq!(Number::from_f64(0.1), Some(Number([0x7d, 0x4c, 0xcc, 0xcc, 0xcd])));
        assert_eq!(Number::from_f64(1.0 - 1e-12), Some(Number([0x81, 0, 0, 0, 0])));
        assert_eq!(Number::from_f64(1e-40), Some(Number::default()));
        assert_eq!(Number::from_f64(2e38), None);
    }
}
