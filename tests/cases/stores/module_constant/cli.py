import main

main.RETRIES = 9
