//! The error of one message, which the server reports and outlives.

use std::panic::{self, AssertUnwindSafe};

use gen_lsp_types::{ErrorCodes, LspErrorCodes};
use serde::de::DeserializeOwned;

use crate::hints;

/// Why a message could not be handled. For a request, it becomes the error response.
pub struct Failure {
    pub code: i32,
    pub message: String,
}

impl Failure {
    pub fn new(code: impl Into<i32>, message: impl Into<String>) -> Self {
        Self { code: code.into(), message: message.into() }
    }
}

impl From<nesl::Error> for Failure {
    fn from(error: nesl::Error) -> Self {
        Self::new(LspErrorCodes::RequestFailed, hints::keep_to_flags(error, &[]).to_string())
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::new(ErrorCodes::InvalidParams, error.to_string())
    }
}

/// Reads the parameters of a message, or one of them, as a type of the protocol.
pub fn parse<T: DeserializeOwned>(params: &serde_json::Value) -> Result<T, Failure> {
    Ok(T::deserialize(params)?)
}

/// Runs `work` and turns a panic into a failure, so that a bug in one feature does not end the
/// server.
pub fn catch_panic<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let message = "this is a fault of nesl; its log has the details";
        Err(Failure::new(ErrorCodes::InternalError, message))
    })
}
