id: tiny
title: Tiny
sap: Tiny plan, version 1
parameters:
  shift: {type: number, default: 0, description: Added to every score as it is derived.}
  factor: {type: number, default: 2, description: Multiplies the mean.}
  fault:
    type: choice
    default: none
    choices: [none, raise, exit, die, hang, warn]
    description: What goes wrong in the last section.
sections:
  - {number: 1, title: Mean, notebook: mean, methods: [descriptive]}
  - {number: 2, title: Scaled, notebook: scaled, needs: [mean]}
  - {number: 3, title: Last, notebook: last}
readings:
  - {title: Scores are plain, text: They have no unit., sections: [mean]}
