# What does a backup control center add to the cost? Either center alone must hear every PMU, in
# time, through any one failure. Only its links are priced, not the center itself.
#
#   gridsim plan fiber.yaml --out fair
#   gridsim plan fiber/backup-center.yaml --out backup
#   gridsim compare fair backup
extends: ../fiber.yaml
name: German grid on own fiber, with a backup center
control_centers:
  - {id: control, lon: 8.75, lat: 50.15}     # assumed, near Frankfurt
  - {id: backup, lon: 9.95, lat: 52.3}       # assumed, near Hanover
offers:                                      # leased lines to both cores, priced as in fiber.yaml
  - {site: control, node: private, cost: 4000, lease: 9660, delay_ms: 1}
  - {site: control, node: public, cost: 4000, lease: 9660, delay_ms: 1}
  - {site: backup, node: private, cost: 4000, lease: 9660, delay_ms: 1}
  - {site: backup, node: public, cost: 4000, lease: 9660, delay_ms: 1}
verification: {each_center: true}
