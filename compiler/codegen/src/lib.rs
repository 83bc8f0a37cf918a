//! MIR to LLVM IR to object code.
