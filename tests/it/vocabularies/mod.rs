//! Tests of the vocabularies.
