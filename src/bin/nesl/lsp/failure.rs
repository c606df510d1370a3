//! The error of one message, which the server reports and outlives.

use std::panic::{self, AssertUnwindSafe};

use lsp_server::ErrorCode;
use serde::de::DeserializeOwned;

/// Why a message could not be handled. For a request, it becomes the error response.
pub struct Failure {
    pub code: ErrorCode,
    pub message: String,
}

impl Failure {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    pub fn unknown_method(method: &str) -> Self {
        Self::new(ErrorCode::MethodNotFound, format!("there is no request `{method}`"))
    }
}

impl From<nesl::Error> for Failure {
    fn from(error: nesl::Error) -> Self {
        Self::new(ErrorCode::RequestFailed, error.to_string())
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::new(ErrorCode::InvalidParams, error.to_string())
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
        Err(Failure::new(ErrorCode::InternalError, message))
    })
}
