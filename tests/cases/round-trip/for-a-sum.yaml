extends: own-fiber.yaml
plan: {spend: 9000000, include: [], exclude: []}
