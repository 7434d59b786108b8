//! Replies kept on disk: one append-only file for each engine, configuration and TBox.
//!
//! The cache only saves time, so a file that cannot be read or written is no error.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Greeting, Reply, Request};
use crate::strings::hexadecimal;

/// Beyond this, the files that were written longest ago are removed.
const FOLDER_BYTES: u64 = 256 << 20;

#[derive(Serialize, Deserialize)]
enum Line {
    Greeting(Greeting),
    Reply(String, Reply),
}

pub(super) struct Cache {
    file: PathBuf,
    /// From when the engine last started.
    pub greeting: Option<Greeting>,
    replies: Mutex<FxHashMap<String, Reply>>,
}

impl Cache {
    pub fn open(cache_folder: &Path, identity: &str, tbox: &str) -> Self {
        let folder = cache_folder.join("replies");
        let _ = fs::create_dir_all(&folder);
        prune(&folder, FOLDER_BYTES);
        let file = folder.join(digest(&[env!("CARGO_PKG_VERSION"), identity, tbox]) + ".jsonl");
        let (mut greeting, mut replies) = (None, FxHashMap::default());
        for line in fs::read(&file)
            .unwrap_or_default()
            .split(|&byte| byte == b'\n')
        {
            match serde_json::from_slice(line) {
                Ok(Line::Greeting(said)) => greeting = Some(said),
                Ok(Line::Reply(key, reply)) => drop(replies.insert(key, reply)),
                Err(_) => {}
            }
        }
        Self {
            file,
            greeting,
            replies: Mutex::new(replies),
        }
    }

    pub fn put_greeting(&self, greeting: &Greeting) {
        self.append(&Line::Greeting(greeting.clone()));
    }

    pub fn get(&self, request: Request<'_>) -> Option<Reply> {
        let key = key(request);
        self.replies().get(&key).cloned()
    }

    pub fn put(&self, request: Request<'_>, reply: &Reply) {
        let key = key(request);
        self.append(&Line::Reply(key.clone(), reply.clone()));
        self.replies().insert(key, reply.clone());
    }

    fn replies(&self) -> MutexGuard<'_, FxHashMap<String, Reply>> {
        self.replies.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The line break comes first, so that a line cut short by a crash spoils only itself.
    fn append(&self, line: &Line) {
        let file = File::options().create(true).append(true).open(&self.file);
        if let (Ok(mut file), Ok(text)) = (file, serde_json::to_string(line)) {
            let _ = file.write_all(format!("\n{text}").as_bytes());
        }
    }
}

fn key(request: Request<'_>) -> String {
    match request.sparql {
        Some(sparql) => digest(&[request.abox, sparql]),
        None => digest(&[request.abox]),
    }
}

/// 128 bits of SHA-256, in hexadecimal.
pub(super) fn digest(parts: &[&str]) -> String {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update((part.len() as u64).to_le_bytes());
        hash.update(part.as_bytes());
    }
    hexadecimal(&hash.finalize()[..16])
}

pub(super) fn prune(folder: &Path, limit: u64) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> = entries
        .filter_map(|entry| {
            let metadata = entry.metadata().ok()?;
            Some((metadata.modified().ok()?, metadata.len(), entry.path()))
        })
        .collect();
    files.sort_unstable();
    let mut total = 0;
    for (_, length, file) in files.into_iter().rev() {
        total += length;
        if total > limit {
            let _ = fs::remove_file(file);
        }
    }
}
