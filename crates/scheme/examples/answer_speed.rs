//! `answer_speed FILE...`: the seconds to answer one sum over the files, and to just read as many
//! of their bytes. `make bench` runs it.

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::io::{self, BufRead, BufReader, Read};
use std::path::PathBuf;
use std::time::Instant;

use pircheck_scheme::protocol::{Database, Message, answer};
use pircheck_scheme::{Field, Parameters, Query, Term};

const ROUNDS: usize = 7;

fn drain(mut stream: impl BufRead) -> io::Result<()> {
    while let length @ 1.. = black_box(stream.fill_buf()?).len() {
        stream.consume(length);
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let (messages, field) = (paths.len() as u32, Field::BINARY);
    let parameters = Parameters { servers: 3, messages, side_information: 0, subpackets: 2, field };
    let started = Instant::now();
    let loaded = paths.iter().map(|path| Message::from_file(path)).collect::<Result<_, _>>()?;
    let digests = started.elapsed().as_secs_f64();
    let database = Database::new(&parameters, loaded)?;
    let query = Query::sum((1..=messages).map(|message| Term::new(message, 1)), field);

    let (mut reading, mut answering) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        let started = Instant::now();
        for path in &paths {
            let part = File::open(path)?.take(database.layout().subpacket_bytes());
            drain(BufReader::with_capacity(128 << 10, part))?;
        }
        reading.push(started.elapsed());
        let started = Instant::now();
        drain(answer(&query, &database)?)?;
        answering.push(started.elapsed());
    }
    let [read, answer] = [reading, answering].map(|mut times| {
        times.sort();
        times[ROUNDS / 2].as_secs_f64()
    });
    println!(r#"{{"digests": {digests}, "read": {read}, "answer": {answer}}}"#);
    Ok(())
}
