//! The compilation pipeline, targets and linking.
