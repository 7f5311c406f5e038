mod cli;

fn main() -> std::process::ExitCode {
    mentre::pipeline::on_large_stack(cli::main).into()
}
