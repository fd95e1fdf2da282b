fn main() -> std::process::ExitCode {
    glow75::cli::main()
}
