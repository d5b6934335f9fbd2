//! Pictures of the editor.

pub fn run() -> anyhow::Result<()> {
    anyhow::bail!("not written yet")
}
