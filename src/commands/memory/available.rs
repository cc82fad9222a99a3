//! How much more memory this process can have, as Linux tells it. Elsewhere nothing is known.

use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Room {
    pub(super) bytes: f64,
    /// Ends the sentence "So many bytes is …".
    pub(super) limit: &'static str,
}

/// Under the tightest limit.
pub(super) fn room() -> Option<Room> {
    tightest(&|path| std::fs::read_to_string(path).ok())
}

fn tightest(read: &dyn Fn(&Path) -> Option<String>) -> Option<Room> {
    let entry = |path: &str, label: &str| number_after(&read(Path::new(path))?, label);
    let kibibytes = |path, label| Some(1024.0 * entry(path, label)?);
    let used = |label| kibibytes("/proc/self/status", label).unwrap_or(0.0);
    let left = |limit, label| Some(entry("/proc/self/limits", limit)? - used(label));
    let swap = kibibytes("/proc/meminfo", "SwapFree:").unwrap_or(0.0);
    let limits = [
        (left("Max address space", "VmSize:"), "left under `ulimit -v`"),
        (left("Max data size", "VmData:"), "left under `ulimit -d`"),
        (
            cgroup_limit(read, swap).map(|limit| limit - used("RssAnon:")),
            "left under the limit of this container or job (its cgroup)",
        ),
        (
            kibibytes("/proc/meminfo", "MemAvailable:").map(|free| free + swap),
            "free on this machine",
        ),
    ];
    let known = limits
        .into_iter()
        .filter_map(|(bytes, limit)| Some(Room { bytes: bytes?.max(0.0), limit }));
    known.min_by(|a, b| a.bytes.total_cmp(&b.bytes))
}

/// The least limit of the process's control group and those above it, with the swap that each allows.
fn cgroup_limit(read: &dyn Fn(&Path) -> Option<String>, swap: f64) -> Option<f64> {
    let mut limits = Vec::new();
    for line in read(Path::new("/proc/self/cgroup"))?.lines() {
        let (controllers, own) = line.split_once(':')?.1.split_once(':')?;
        for group in Path::new(own.trim_start_matches('/')).ancestors() {
            let value = |root: &str, name| {
                number_after(&read(&Path::new(root).join(group).join(name))?, "")
            };
            if controllers.is_empty() {
                let [memory, most_swap] =
                    ["memory.max", "memory.swap.max"].map(|name| value("/sys/fs/cgroup", name));
                limits.extend(memory.map(|memory| memory + most_swap.unwrap_or(swap).min(swap)));
            } else if controllers.split(',').any(|name| name == "memory") {
                let [memory, both] = ["memory.limit_in_bytes", "memory.memsw.limit_in_bytes"]
                    .map(|name| value("/sys/fs/cgroup/memory", name));
                limits.extend(memory.map(|memory| memory + swap).into_iter().chain(both));
            }
        }
    }
    limits.into_iter().reduce(f64::min)
}

/// `None` also for `unlimited` and `max`.
fn number_after(text: &str, label: &str) -> Option<f64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_holds() {
        let mut files = vec![("/proc/self/status", "VmSize:\t 2 kB\nRssAnon:\t 1 kB\n")];
        let mut with = |more: &[(&'static str, &'static str)]| {
            files.extend(more);
            let read =
                |path: &Path| Some(files.iter().rfind(|it| Path::new(it.0) == path)?.1.into());
            tightest(&read).map(|room| room.bytes / 1024.0)
        };
        assert_eq!(with(&[("/proc/self/limits", "Max address space  unlimited  unlimited")]), None);
        assert_eq!(
            with(&[("/proc/meminfo", "MemAvailable: 900 kB\nSwapFree: 10 kB")]),
            Some(910.0)
        );
        let version_1 = [
            ("/proc/self/cgroup", "5:cpu:/other\n4:memory:/job/step\n"),
            ("/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "512000\n"),
        ];
        assert_eq!(with(&version_1), Some(500.0 + 10.0 - 1.0));
        let version_2 = [
            ("/proc/self/cgroup", "0::/job\n"),
            ("/sys/fs/cgroup/job/memory.max", "max\n"),
            ("/sys/fs/cgroup/memory.max", "204800\n"),
            ("/sys/fs/cgroup/memory.swap.max", "0\n"),
        ];
        assert_eq!(with(&version_2), Some(200.0 - 1.0));
        assert_eq!(
            with(&[("/proc/self/limits", "Max address space  102400  unlimited")]),
            Some(98.0)
        );
    }
}
