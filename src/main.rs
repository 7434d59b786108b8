fn main() -> std::process::ExitCode {
    lacuna::run_command_line()
}
