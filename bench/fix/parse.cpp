// Has QuickFIX parse each FIX message on standard input, in its quickest way: into one object, with
// no dictionary and no checks. Prints how many were orders.
#include <iostream>
#include <quickfix/Message.h>
#include <string>

int main() try {
    std::ios::sync_with_stdio(false);
    std::cin.tie(nullptr);
    FIX::Message message;
    long orders = 0;
    for (std::string line; std::getline(std::cin, line);) {
        if (line[0] == '{')
            continue;
        message.setString(line, false);
        orders += message.getHeader().getField(FIX::FIELD::MsgType) == "D";
    }
    std::cout << orders << '\n';
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
