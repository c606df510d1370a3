//! Files as people save them, and readers and writers that misbehave.

use std::io::{self, Read, Write};

use nesl::{ErrorKind, Format, Options, Value};

use crate::support::{data, laws, mentions, read, write};

fn sample() -> Value {
    data(r#"name: "Zoë 世界 Привет مرحبا"; lines: "a\n b"; list: [x, {k: y}]"#)
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_clean_result() {
    for &format in crate::support::NESTING {
        let clean = write(format, &sample()).unwrap();
        let each_line = |change: &dyn Fn(usize, &str) -> String| {
            clean.lines().enumerate().map(|(n, line)| change(n, line)).collect::<String>()
        };
        let mut texts = vec![
            format!("\u{feff}{clean}"),
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.trim_end().into(),
            each_line(&|n, line| format!("{line}{}", ["\n", "\r\n"][n % 2])),
            each_line(&|_, line| {
                format!("{line}{}\n", if line.contains('|') { "" } else { " \t" })
            }) + " \t\n\n",
        ];
        if format != Format::Nesl {
            texts.push(each_line(&|_, line| format!("\t{}\n", line.trim_start())));
        }
        for text in texts {
            assert_eq!(
                laws::directly::<Value>(format, &text).unwrap(),
                sample(),
                "{format}: {text:?}"
            );
            laws::reading_holds(format, &text);
        }
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes = utf16(&format!("\u{feff}{clean}"), order);
            assert_eq!(
                Options::new().from_reader::<_, Value>(format, &bytes[..]).unwrap(),
                sample()
            );
        }
    }
}

#[test]
fn other_encodings_are_named() {
    for &format in crate::support::NESTING {
        let text = write(format, &data(r#"a: x; b: "Zoë""#)).unwrap();
        let fails =
            |bytes: &[u8]| Options::new().from_reader::<_, Value>(format, bytes).unwrap_err();
        let latin1 = fails(&text.chars().map(|c| c as u8).collect::<Vec<_>>());
        mentions(&latin1, "0xEB is not valid UTF-8; save the file as UTF-8");
        assert_eq!(
            (latin1.kind(), latin1.span().unwrap().start),
            (ErrorKind::Encoding, text.find('ë').unwrap())
        );
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            mentions(&fails(&utf16(&text.replace('ë', "e"), order)), "UTF-16");
        }
        mentions(&fails(b"\xff\xfea\0\0\xd8"), "UTF-16 text is broken");
        mentions(&fails(b"\xff\xfe\0\0a\0\0\0"), "UTF-32");
        mentions(
            &Options::new().from_slice::<Value>(format, b"\xff\xfea\0").unwrap_err(),
            "UTF-16",
        );
    }
}

#[test]
fn lookalikes_are_named() {
    for &format in crate::support::NESTING {
        let text = write(format, &data("key: x")).unwrap();
        mentions(
            &read::<Value>(format, &text.replace("key", "key\u{a0}")).unwrap_err(),
            "no-break space",
        );
        let quoted = text.replace("R\"\"\"pv(", "“").replace(":x", "“x”").replace("\"x\"", "“x”");
        mentions(&read::<Value>(format, &quoted).unwrap_err(), "curly quote");
    }
}

#[test]
fn positions_count_characters_in_any_line_ends() {
    for newline in ["\n", "\r\n", "\r"] {
        let error = read::<Value>(Format::Nesl, &format!("\u{feff}a = 1{newline}b = [:世界, x]"))
            .unwrap_err();
        assert_eq!((error.line(), error.column()), (2, 11));
    }
    assert_eq!(read::<Value>(Format::Nesl, "\u{feff}a = x").unwrap_err().column(), 5);
}

/// Moves one byte at a time, is interrupted before each, and fails when `budget` is spent.
struct Flaky {
    bytes: Vec<u8>,
    budget: usize,
    interrupted: bool,
}

impl Flaky {
    fn step(&mut self) -> io::Result<()> {
        self.interrupted = !self.interrupted;
        if self.interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        self.budget = self
            .budget
            .checked_sub(1)
            .ok_or(io::Error::new(io::ErrorKind::StorageFull, "out of budget"))?;
        Ok(())
    }
}

impl Read for Flaky {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.step()?;
        Ok(self.bytes.pop().map(|byte| buffer[0] = byte).map_or(0, |()| 1))
    }
}

impl Write for Flaky {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.step().map(|()| self.bytes.push(bytes[0])).map(|()| 1)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn flaky_readers_and_writers() {
    let (options, large) = (Options::new(), vec![(sample(), [1; 30], [0_u8; 0]); 400]);
    for &format in crate::support::NESTING {
        let flaky = |bytes: Vec<u8>, budget| Flaky { bytes, budget, interrupted: false };
        let mut output = flaky(Vec::new(), usize::MAX);
        options.to_writer(format, &mut output, &large).unwrap();
        assert!(
            output.bytes.len() > 1 << 16 && output.bytes == options.to_vec(format, &large).unwrap()
        );

        let error = options.to_writer(format, flaky(Vec::new(), 5), &sample()).unwrap_err();
        assert_eq!(
            (error.kind(), io::Error::from(error).kind()),
            (ErrorKind::Io, io::ErrorKind::StorageFull)
        );
        assert_eq!(
            options.to_writer(format, &mut [0; 5][..], &sample()).unwrap_err().kind(),
            ErrorKind::Io
        );

        let reversed: Vec<u8> = write(format, &sample()).unwrap().bytes().rev().collect();
        assert_eq!(
            options.from_reader::<_, Value>(format, flaky(reversed.clone(), usize::MAX)).unwrap(),
            sample()
        );
        mentions(
            &options.from_reader::<_, Value>(format, flaky(reversed, 5)).unwrap_err(),
            "out of budget",
        );
    }
}

#[test]
fn files_load_by_extension_and_content() {
    let folder = tempfile::tempdir().unwrap();
    let load = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        nesl::from_path::<Value>(folder.path().join(name))
    };
    for &format in crate::support::NESTING {
        let extension = if format == Format::Block { "NESL" } else { format.name() };
        for name in [format!("app.{extension}"), "app.conf".into()] {
            assert_eq!(
                load(&name, &write(format, &sample()).unwrap()).unwrap(),
                sample(),
                "{format} in {name}"
            );
        }
    }
    mentions(&load("bad.para", "\na is").unwrap_err(), "bad.para:2:5: ");
    mentions(&load("notes.txt", "Dear reader").unwrap_err(), "notes.txt: neither the extension");
    let missing = nesl::from_path::<Value>(folder.path().join("none.nesl")).unwrap_err();
    assert!(missing.kind() == ErrorKind::Io && missing.file().unwrap().ends_with("none.nesl"));
    assert_eq!(missing.io_error_kind(), Some(io::ErrorKind::NotFound));
}
