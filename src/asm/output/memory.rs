//! A DEVICE's memory as it stood at some point of the assembly.

use super::{Device, Output};

/// It only moves forward, so all the files of a build cost one replay of the output.
pub struct DeviceMemory {
    bytes: Vec<u8>,
    /// How many bytes of output, and how many whole runs, have been replayed.
    made: usize,
    runs: usize,
    /// A source's only DEVICE also holds what was assembled before it was named.
    only_device: Option<Device>,
}

impl DeviceMemory {
    pub fn new(only_device: Option<Device>) -> Self {
        Self { bytes: Vec::new(), made: 0, runs: 0, only_device }
    }

    /// The bytes at `indexes` once `made` bytes of output had been made.
    pub fn read(
        &mut self,
        output: &Output,
        made: usize,
        indexes: impl Iterator<Item = usize>,
    ) -> Vec<u8> {
        while let Some(run) = output.runs.get(self.runs).filter(|_| self.made < made) {
            let end = output.runs.get(self.runs + 1).map_or(output.bytes.len(), |next| next.offset);
            for offset in (self.made..end.min(made)).filter(|_| !run.is_padding) {
                let into = offset - run.offset;
                let early = || Some(self.only_device.as_ref()?.index(run.address + into as u16));
                if let Some(index) = run.in_device.map(|start| start + into).or_else(early) {
                    self.bytes.resize(self.bytes.len().max(index + 1), 0);
                    self.bytes[index] = output.bytes[offset];
                }
            }
            self.made = end.min(made);
            self.runs += usize::from(end <= made);
        }
        indexes.map(|index| self.bytes.get(index).copied().unwrap_or(0)).collect()
    }
}
