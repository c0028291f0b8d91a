format: 1
name: Tiny sample
simulated: true
source: Simulated. Seed 1, 10 participants.
