//! The calculator as a program: `rpn FILE`.

use std::io::{self, Write};
use std::process::ExitCode;
use std::{env, fs};

use facit_language::{Language, Limits, MemoryHost, Options, Source};

fn main() -> io::Result<ExitCode> {
    let path = env::args().nth(1).ok_or_else(|| io::Error::other("usage: rpn FILE"))?;
    let source = Source::from_bytes(&path, &fs::read(&path)?);
    let input = io::read_to_string(io::stdin())?;
    let mut host = MemoryHost::new(&input, Limits::default(), 0);
    let outcome = rpn::Rpn.run(&source, &Options::default(), &mut host);
    io::stdout().write_all(host.into_output().as_bytes())?;
    if let Err(error) = outcome {
        writeln!(io::stderr(), "{error}")?;
        return Ok(ExitCode::FAILURE);
    }
    Ok(ExitCode::SUCCESS)
}
