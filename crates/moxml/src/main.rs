use std::process::ExitCode;

fn main() -> ExitCode {
    moxml::cli::run(std::env::args_os()).into()
}
