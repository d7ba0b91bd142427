//! The command line: building, linking, running and testing.
