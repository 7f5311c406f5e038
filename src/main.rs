mod cli;

fn main() -> std::process::ExitCode {
    mentre::on_large_stack(cli::main).into()
}
