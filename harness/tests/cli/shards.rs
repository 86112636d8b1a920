use crate::sandbox::Sandbox;

const SWEEP: &str = "sweep suite.csv --methods paper,exact";

fn sharded(numbers: [u32; 3]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "suite.csv",
        "name,width,height,radius\na,2,2,1\nb,3,2,1.5\nc,4,4,1.5\nd,5,3,2\nagain,2,2,1\n",
    );
    for (number, folder) in numbers.into_iter().zip(["x", "y", "z"]) {
        sandbox.expect(&format!("{SWEEP} --shard {number}/3 --out {folder}"), 0, "");
    }
    sandbox
}

#[test]
fn merged_shards_equal_one_run_however_they_are_numbered() {
    for numbers in [[1, 2, 3], [0, 1, 2]] {
        let sandbox = sharded(numbers);
        sandbox.expect(&format!("{SWEEP} --out whole"), 0, "");
        sandbox.expect("merge z x y x --out joined", 0, "10 rows");
        assert_eq!(sandbox.records("joined/results.csv"), sandbox.records("whole/results.csv"));
    }
}

#[test]
fn merge_names_what_is_missing_or_in_conflict_and_writes_nothing() {
    let sandbox = sharded([1, 2, 3]);
    sandbox.expect("merge x y unfinished --out joined", 2, "missing: \"c\", exact");
    sandbox.expect(&format!("{SWEEP} --shard 3/3 --seed 9 --out w"), 0, "");
    sandbox.expect("merge x y w --out joined", 2, "seed 9 against 0");
    sandbox.expect(&format!("{SWEEP} --shard 3/3 --out w"), 0, "");
    sandbox.edit("w/results.csv", 1, "cost", "18");
    sandbox.expect(
        "merge x y z w --out joined",
        2,
        "\"c\", exact has cost 19 (optimal) in z and cost 18 (optimal) in w",
    );
    assert!(!sandbox.path("joined").exists());
    sandbox.expect(&format!("{SWEEP} --shard 4/3 --out v"), 2, "I/N");
}

#[test]
fn a_shard_with_no_instances_merges_too() {
    let sandbox = Sandbox::new();
    sandbox.write("suite.csv", "width,height,radius\n2,2,1\n");
    sandbox.expect(&format!("{SWEEP} --shard 1/2 --out x"), 0, "2 rows");
    sandbox.expect(&format!("{SWEEP} --shard 2/2 --out y"), 0, "0 rows");
    sandbox.expect("merge x y --out joined", 0, "2 rows");
}
