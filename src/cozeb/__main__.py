from cozeb.cli.main import main

main()
