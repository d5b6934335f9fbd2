//! Runs `tests/hosts` on the release build, in a Python environment of its own.

use crate::workspace;
use anyhow::Result;
use std::process::Command;

pub fn run(pytest_arguments: &[String]) -> Result<()> {
    let built = workspace::build()?;
    let environment = workspace::output("python")?;
    let (system_python, python) =
        if cfg!(windows) { ("python", "Scripts/python.exe") } else { ("python3", "bin/python") };
    let python = environment.join(python);
    if !python.exists() {
        workspace::run(Command::new(system_python).args(["-m", "venv"]).arg(&environment))?;
    }
    workspace::run(Command::new(&python).args([
        "-m",
        "pip",
        "install",
        "--quiet",
        "-r",
        "tests/hosts/requirements.txt",
    ]))?;
    workspace::run(
        Command::new(&python)
            .args(["-m", "pytest", "-p", "no:cacheprovider", "tests/hosts"])
            .args(pytest_arguments)
            .env("CONVELOPE_VST3", built.vst3)
            .env("CONVELOPE_COMMAND", built.command_line),
    )
}
