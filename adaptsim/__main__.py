from adaptsim.cli.main import main

raise SystemExit(main())
