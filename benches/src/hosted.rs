use anyhow::Result;
pub fn run(_: &std::path::Path) -> Result<()> {
    Ok(())
}
