from sapbook.cli import main

main()
