// Floats in fields: particles bounce in a box. Each number is exact at either precision.
"use strict";

class Particle {
  constructor(i) {
    this.x = i % 97;
    this.y = i % 89;
    this.dx = ((i % 17) - 8) * 0.125;
    this.dy = ((i % 13) - 6) * 0.25;
  }

  move(time) {
    let bounces = 0;
    this.x += this.dx * time;
    this.y += this.dy * time;
    if (this.x < 0 || this.x > 100) {
      this.dx = -this.dx;
      bounces++;
    }
    if (this.y < 0 || this.y > 100) {
      this.dy = -this.dy;
      bounces++;
    }
    return bounces;
  }
}

function main(steps) {
  const particles = Array.from({ length: 1000 }, (_, i) => new Particle(i));
  let bounces = 0;
  for (let step = 0; step < steps; step++)
    for (let i = 0; i < particles.length; i++) bounces += particles[i].move(0.25);
  return bounces;
}

console.log(main(Number(process.argv[2])));
