//! The `jsonschema` crate's validator, set up to read numbers as this crate's loader does.
//!
//! On its own it knows only 64-bit integers and `f64`, and takes `"format": "uint32"` for a remark.
//! `stand_ins` makes it compare larger integers exactly, and `formats` makes it check the formats.

pub(super) mod formats;
mod stand_ins;

use alloc::{boxed::Box, sync::Arc, vec::Vec};

use serde_json::Value as Json;

use self::formats::NumberFormat;
use self::stand_ins::ExactMultiple;
pub(super) use self::stand_ins::{StandIns, large_numbers};
use super::files::{LocalFiles, Retriever, SchemaFile, unusable};
use crate::error::Result;
use crate::scan::number::Num;
use crate::value::Value;

/// A compiled schema, with the stand-ins that it was compiled for.
#[derive(Debug)]
pub(super) struct Validator {
    pub compiled: jsonschema::Validator,
    pub stand_ins: Arc<StandIns>,
}

impl Validator {
    /// Compiles the first of `files`, and adds to them each other file that it refers to.
    pub fn load(files: &mut Vec<SchemaFile>) -> Result<Self> {
        let local_files = LocalFiles::new(core::mem::take(files));
        let validator = Self::compile(&local_files, StandIns::default())?;
        files.append(&mut local_files.lock());

        // Only now are all files known, and with them the numbers that need a stand-in.
        if files.iter().all(|file| large_numbers(&file.schema).is_empty()) {
            return Ok(validator);
        }
        Self::for_numbers(files, Vec::new())
    }

    /// Compiles the first of `files` for a document that has these large numbers.
    pub fn for_numbers(files: &[SchemaFile], mut numbers: Vec<Num>) -> Result<Self> {
        for file in files {
            numbers.extend(large_numbers(&file.schema));
        }
        Self::compile(&LocalFiles::new(files.to_vec()), StandIns::new(numbers))
    }

    fn compile(files: &LocalFiles, stand_ins: StandIns) -> Result<Self> {
        let stand_ins = Arc::new(stand_ins);
        let retriever = Retriever { files: files.clone(), stand_ins: Arc::clone(&stand_ins) };
        let root = files.lock()[0].clone();
        let json = retriever.prepare(root.schema);

        let for_formats = Arc::clone(&stand_ins);
        let mut options = jsonschema::options()
            .with_retriever(retriever)
            .with_base_uri(root.uri.as_str())
            .with_keyword(formats::KEYWORD, move |schema, _, _| {
                Ok(Box::new(NumberFormat::new(schema, Arc::clone(&for_formats))))
            });
        if !stand_ins.is_empty() {
            let for_multiples = Arc::clone(&stand_ins);
            options = options.with_keyword("multipleOf", move |_, divisor, _| {
                Ok(Box::new(ExactMultiple::new(divisor, Arc::clone(&for_multiples))?))
            });
        }

        let compiled =
            options.build(&json).map_err(|error| match error.instance_path().as_str() {
                "" => unusable(&error),
                pointer => unusable(&format_args!("{error} at {pointer}")),
            })?;
        Ok(Self { compiled, stand_ins })
    }

    /// Converts a document to the form that [`compiled`](Self::compiled) takes.
    pub fn to_json(&self, instance: &Value) -> Json {
        self.stand_ins.to_json(instance)
    }
}
