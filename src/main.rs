//! The `mosoo` command.

fn main() -> std::process::ExitCode {
    mosoo::run_command(std::env::args_os()).into()
}
