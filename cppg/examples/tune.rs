//! x
use cppg::*;
fn main() { let (mut sum, mut n, mut worse, mut tmax) = (0.0, 0.0, 0, 0f64); let t0=std::time::Instant::now(); let mut out=String::new();
  for line in std::io::stdin().lines() { let line=line.unwrap(); let f:Vec<&str>=line.split(',').collect();
    let i=Instance::new(f[0].parse().unwrap(),f[1].parse().unwrap(),f[2].parse().unwrap(),Variant::Street).unwrap().with_weights(f[3].parse().unwrap(),f[4].parse().unwrap()).unwrap();
    let t=std::time::Instant::now();
    let p=best(&i,&SearchOptions::default().with_seed(std::env::var("SEED").map_or(0,|s|s.parse().unwrap())).with_effort(std::env::var("E").unwrap_or("1".into()).parse().unwrap()).unwrap()).unwrap();
    let c=p.cost().to_f64(); let (lb,bk):(f64,f64)=if f.len()>6 {(f[6].parse::<f64>().unwrap().ceil(),f[7].parse().unwrap())} else {(f[5].parse().unwrap(),f[5].parse().unwrap())};
    sum+=c/lb; n+=1.0; if c>bk {worse+=1}; tmax=tmax.max(t.elapsed().as_secs_f64());
    if f.len()>6 {out+=&format!("{c}{} ", if c>bk {"!"} else {""});} else if c>bk {out+=&format!("{line}:{c} ");}
    if std::env::var("DUMP").is_ok() { println!("x,y"); for s in p.stops() {println!("{},{}",s.x(),s.y());} }
  } eprintln!("{:.4} worse {worse} max {tmax:.2}s all {:.1}s | {out}", sum/n, t0.elapsed().as_secs_f64()); }
