//! The `mosoo` command.

fn main() -> std::process::ExitCode {
    // Caught, the signal of `ulimit -f` becomes a failed write, whose temporary file is then removed.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
    let status = mosoo::run_command(std::env::args_os());
    // After Ctrl-C, a shell goes on with its loop unless the command has died by the signal.
    #[cfg(unix)]
    if status > 128 {
        let _ = signal_hook::low_level::emulate_default_handler((status - 128).into());
    }
    status.into()
}
