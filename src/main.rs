//! The `mosoo` command.

fn main() -> std::process::ExitCode {
    // Caught, the signal of `ulimit -f` becomes a failed write, whose temporary file is then removed.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    mosoo::run_command(std::env::args_os()).into()
}
