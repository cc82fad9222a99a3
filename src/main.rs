//! The `permea` binary.

#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: permea::internal::HugePages =
    permea::internal::HugePages { may_fail: permea_decks::is_reserving };

fn main() -> std::process::ExitCode {
    permea::internal::command_line(std::env::args_os().collect())
}
