//! How a command ends badly, and the exit status of each way.

use super::options::say;
use permea::internal::RunError;
use permea_decks::diagnostics::Diagnostics;
use std::fmt::Display;
use std::io;
use std::process::ExitCode;

#[derive(Debug)]
pub(crate) struct Failure {
    status: u8,
    message: String,
}

impl Failure {
    /// The simulation or the solve failed.
    pub(crate) fn computation(message: impl Display) -> Self {
        Self { status: 1, message: message.to_string() }
    }

    /// The input or the usage is wrong.
    pub(crate) fn input(message: impl Display) -> Self {
        Self { status: 2, message: message.to_string() }
    }

    /// A signal stopped it. Shells expect the status to tell which.
    pub(crate) fn signal(number: u8, message: impl Display) -> Self {
        Self { status: 128 + number, message: message.to_string() }
    }

    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    /// With the one status that Flow has for all that goes wrong.
    pub(crate) fn into_flow(self) -> Self {
        Self { status: if self.status == 2 { 1 } else { self.status }, ..self }
    }

    pub(crate) fn exit(self) -> ExitCode {
        if !self.message.is_empty() {
            let is_labelled =
                self.message.starts_with("error") || self.message.starts_with("warning");
            say(format!("{}{}", if is_labelled { "" } else { "error: " }, self.message));
        }
        ExitCode::from(self.status)
    }
}

impl From<Failure> for RunError {
    fn from(Failure { status, message }: Failure) -> Self {
        if status == 2 { Self::Input(message) } else { Self::Failed(message) }
    }
}

/// For writes to standard output: a reader that has seen enough is no failure.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self { status: 0, message: String::new() },
            _ => Self::computation(format!("cannot write the output: {error}")),
        }
    }
}

/// A disk that is full is no fault of the input.
impl From<permea_output::Error> for Failure {
    fn from(error: permea_output::Error) -> Self {
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        match &error {
            permea_output::Error::Write { cause, .. }
                if matches!(cause.kind(), FileTooLarge | QuotaExceeded | StorageFull) =>
            {
                Self::computation(error)
            }
            _ => Self::input(error),
        }
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::input(diagnostics)
    }
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Input(_) => Self::input(error),
            RunError::Failed(_) | RunError::Stopped => Self::computation(error),
        }
    }
}
