//! The flags that state a setting, and the class of schemes to search in it.

use clap::Args;
use pircheck_api::StatedSetting;

use super::values;

#[derive(Args)]
#[command(next_help_heading = "The setting")]
pub struct SettingFlags {
    /// Servers are vertices and messages edges: 1-2,2-3,1-3, path:N, cycle:N, complete:N, star:LEAVES or bipartite:A,B
    #[arg(long, value_name = "EDGES", conflicts_with = "file")]
    graph: Option<String>,
    /// Each server's messages, such as 1+2/2+3/1+3
    #[arg(long, value_name = "SETS", conflicts_with = "file")]
    stores: Option<String>,
    /// The only demands, such as 1+2/1+3
    #[arg(long, value_name = "SETS", conflicts_with = "file")]
    wanted: Option<String>,
    /// Each message is stored by an (N, k) MDS code
    #[arg(long, value_name = "k", conflicts_with = "file", value_parser = values::whole)]
    mds: Option<u32>,
}

impl SettingFlags {
    pub fn stated(&self) -> StatedSetting {
        StatedSetting::default()
            .with_graph(self.graph.clone())
            .with_stores(self.stores.clone())
            .with_wanted(self.wanted.clone())
            .with_mds(self.mds)
    }
}

/// The most sums in an answer, if there is any limit.
#[derive(Clone, Copy)]
pub struct Sums(pub Option<u32>);

pub fn sums(text: &str) -> Result<Sums, String> {
    match text {
        "all" => Ok(Sums(None)),
        _ => text
            .parse()
            .map(|sums| Sums(Some(sums)))
            .map_err(|_| "write a whole number, or `all`".into()),
    }
}
