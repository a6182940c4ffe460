//! `harness doctor`.

use std::io::{self, Write};

use facit_engine::settings::Settings;
use facit_process::sandbox::{self, Isolation, Offer};
use facit_suite::error::{Printable, Result};
use serde_json::{Value, json};

use super::Exit;
use crate::flags::sandbox::{isolation_parser, names};
use crate::output;

const EXAMPLES: &str = "\
Example:
  harness doctor
  harness doctor --isolation landlock --format json

The exit status is 1 if there is no sandbox.";

/// Say which sandbox this machine gives this user, and what would give a stronger one
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Try only this one [default: each, until one works]
    #[arg(long, value_name = "HOW", value_parser = isolation_parser())]
    isolation: Option<Isolation>,
    /// What goes to standard output
    #[arg(long, value_enum, default_value = "pretty")]
    format: Format,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Format {
    Pretty,
    Json,
}

struct Findings {
    offer: Option<Offer>,
    /// Those that were tried before it, each with why it does not work.
    refused: Vec<(Isolation, String)>,
    stack: u64,
}

pub(crate) fn execute(args: &Args) -> Result<Exit> {
    let mut findings = Findings { offer: None, refused: Vec::new(), stack: Settings::default().stack };
    let mut tried = Isolation::ALL.into_iter().filter(|it| args.isolation.is_none_or(|wanted| wanted == *it));
    findings.offer = tried.find_map(|isolation| {
        let cause = |message: &str| message.split_once(", since ").map_or(message, |(_, cause)| cause).to_owned();
        sandbox::check(Some(isolation)).map_err(|error| findings.refused.push((isolation, cause(&error.message)))).ok()
    });
    output::print(|out| match args.format {
        Format::Pretty => findings.write(out),
        Format::Json => writeln!(out, "{:#}", findings.to_json()),
    })?;
    Ok(Exit::success_if(findings.offer.is_some()))
}

fn remedy(isolation: Isolation) -> &'static str {
    match isolation {
        Isolation::Namespaces => {
            "let users make namespaces: as root, `sysctl user.max_user_namespaces=15000`, and on Ubuntu 24.04 \
             `sysctl kernel.apparmor_restrict_unprivileged_userns=0`. In Docker, add `--security-opt seccomp=unconfined`, \
             `apparmor=unconfined` and `systempaths=unconfined`"
        }
        Isolation::Landlock => "use Linux 5.13 or later, with `landlock` in the kernel's `lsm=` list",
        Isolation::User => "run as root, in a container or on a machine that holds nothing precious",
    }
}

impl Findings {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Some(offer) = &self.offer else {
            writeln!(out, "Isolation: none, so `grade` refuses to run without --no-sandbox")?;
            return self.write_refused(out);
        };
        writeln!(out, "Isolation: {}", offer.isolation.name())?;
        let owned = |texts: &[&str]| texts.iter().map(|text| text.to_string()).collect();
        let lists: [(_, Vec<String>); 4] = [
            ("It keeps these promises", owned(&offer.keeps)),
            ("It lacks these", owned(&offer.lacks)),
            ("Toolchains that are admitted read-only, besides the system's", names(&offer.admitted)),
            ("Left off the PATH, since they hold more than tools; --allow-read admits one", names(&offer.left_out)),
        ];
        for (heading, items) in lists.iter().filter(|(_, items)| !items.is_empty()) {
            writeln!(out, "\n{heading}:")?;
            items.iter().try_for_each(|item| writeln!(out, "  {}", Printable(item)))?;
        }
        writeln!(out, "\nA command's stack is {} KiB.", self.stack / 1024)?;
        self.write_refused(out)
    }

    fn write_refused(&self, out: &mut dyn Write) -> io::Result<()> {
        self.refused.iter().try_for_each(|(isolation, cause)| {
            let name = isolation.name();
            writeln!(out, "\n`{name}` does not work here: {}.\n  To get it, {}.", Printable(cause), remedy(*isolation))
        })
    }

    fn to_json(&self) -> Value {
        let offer = self.offer.as_ref();
        let refused =
            |(it, cause): &(Isolation, String)| json!({"isolation": it.name(), "cause": cause, "remedy": remedy(*it)});
        json!({
            "isolation": offer.map(|it| it.isolation.name()),
            "keeps": offer.map_or(&[][..], |it| &it.keeps),
            "lacks": offer.map_or(&[][..], |it| &it.lacks),
            "admitted": names(offer.map_or(&[], |it| &it.admitted)),
            "left_out": names(offer.map_or(&[], |it| &it.left_out)),
            "stack_kib": self.stack / 1024,
            "refused": Vec::from_iter(self.refused.iter().map(refused)),
        })
    }
}
