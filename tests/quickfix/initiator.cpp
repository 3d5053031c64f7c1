// Real FIX clients for a venue that listens, for tests/cli/quickfix.txt.
//
//     quickfix-initiator SETTINGS PORT < SCRIPT
//
// Each line of the script has a client's name, and then one of these:
//
//     logon, logout
//     cut             drops the connection with no Logout
//     35=D 11=a ...   sends a message. A value such as +2 is the time in that many seconds
//     await N         waits until the client has had N application messages in this run
//
// After each line, every client that is on prints what it has been sent. The clients run on one
// thread, so the output is always the same. A Reject from either side ends the run with an error.
#include <chrono>
#include <iostream>
#include <map>
#include <memory>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SocketInitiator.h>
#include <sstream>
#include <string>

namespace {

constexpr std::chrono::seconds PATIENCE(20);

std::string type_of(const FIX::Message &message) {
    return message.getHeader().getField(FIX::FIELD::MsgType);
}

FIX::Message parse_message(std::string field, std::istream &others) {
    FIX::Message message;
    do {
        const int tag = std::stoi(field);
        std::string value = field.substr(field.find('=') + 1);
        if (value[0] == '+') {
            FIX::UtcTimeStamp time;
            time += std::stoi(value);
            value = FIX::UtcTimeStampConvertor::convert(time, 3);
        }
        if (FIX::Message::isHeaderField(tag))
            message.getHeader().setField(tag, value);
        else
            message.setField(tag, value);
    } while (others >> field);
    return message;
}

class Trader : FIX::NullApplication {
  public:
    Trader(const std::string &name, const FIX::Dictionary &defaults)
        : id(defaults.getString(FIX::BEGINSTRING), name, defaults.getString(FIX::TARGETCOMPID)),
          store(defaults.getString(FIX::FILE_STORE_PATH)) {
        settings.set(defaults);
        settings.set(id, {});
    }

    void obey(const std::string &command, std::istream &words) {
        if (command == "logon") {
            initiator.reset(new FIX::SocketInitiator(*this, store, settings));
            run_until("a Logon", [&] { return session().isLoggedOn(); });
        } else if (command == "logout") {
            session().logout();
            run_until("a Logout", [&] { return !session().isLoggedOn(); });
            hang_up();
        } else if (command == "cut") {
            hang_up();
        } else if (command == "await") {
            int wanted = 0;
            words >> wanted;
            run_until("a message", [&] { return received >= wanted; });
        } else {
            FIX::Message message = parse_message(command, words);
            session().send(message);
        }
    }

    // A venue answers in order, so the answer to a TestRequest comes after all that it owes.
    void catch_up() {
        if (!initiator)
            return;
        FIX::Message request;
        request.getHeader().setField(FIX::MsgType(FIX::MsgType_TestRequest));
        request.setField(FIX::TestReqID("caught-up"));
        has_caught_up = false;
        session().send(request);
        run_until("a Heartbeat", [&] { return has_caught_up; });
    }

  private:
    FIX::SessionID id;
    FIX::SessionSettings settings;
    FIX::FileStoreFactory store;
    std::unique_ptr<FIX::SocketInitiator> initiator;
    int received = 0;
    bool has_caught_up = false;

    FIX::Session &session() {
        if (!initiator)
            fail("is not connected");
        return *initiator->getSession(id);
    }

    std::ostream &say() {
        return std::cout << id.getSenderCompID() << ' ';
    }

    // QuickFIX's callbacks may not throw, so this leaves at once.
    [[noreturn]] void fail(const std::string &what) {
        say() << what << '\n' << std::flush;
        std::_Exit(1);
    }

    template <typename Condition> void run_until(const std::string &what, Condition is_done) {
        const auto deadline = std::chrono::steady_clock::now() + PATIENCE;
        while (!is_done()) {
            if (std::chrono::steady_clock::now() > deadline)
                fail("has waited in vain for " + what);
            initiator->poll(0.01);
        }
    }

    void hang_up() {
        session().disconnect();
        initiator->stop(true);
        initiator.reset();
    }

    // Of the session's own messages, only those that a test looks for are printed.
    void note(const std::string &verb, const FIX::Message &message) {
        const std::string type = type_of(message);
        if (type == FIX::MsgType_Reject || type == FIX::MsgType_BusinessMessageReject)
            fail(verb + " a Reject: " + message.getField(FIX::FIELD::Text));
        if (type == FIX::MsgType_ResendRequest)
            say() << verb << " a ResendRequest\n";
        if (type == FIX::MsgType_Logout)
            say() << verb << " a Logout\n";
    }

    void toAdmin(FIX::Message &message, const FIX::SessionID & /*id*/) override {
        note("sends", message);
    }

    void toApp(FIX::Message &message, const FIX::SessionID & /*id*/) noexcept override {
        note("sends", message);
    }

    void fromAdmin(const FIX::Message &message, const FIX::SessionID & /*id*/) noexcept override {
        note("gets", message);
        has_caught_up |=
            type_of(message) == FIX::MsgType_Heartbeat && message.isSetField(FIX::FIELD::TestReqID);
    }

    void fromApp(const FIX::Message &message, const FIX::SessionID & /*id*/) noexcept override {
        note("gets", message);
        received++;
        const bool is_resent = message.getHeader().isSetField(FIX::FIELD::PossDupFlag);
        say() << (is_resent ? "recovers" : "gets") << " 35=" << type_of(message);
        for (const FIX::FieldBase &field : message)
            if (field.getTag() != FIX::FIELD::TransactTime)
                std::cout << ' ' << field.getTag() << '=' << field.getString();
        std::cout << '\n';
    }
};

} // namespace

int main(int argc, char **argv) try {
    if (argc != 3)
        throw std::invalid_argument("usage: quickfix-initiator SETTINGS PORT < SCRIPT");
    FIX::Dictionary defaults = FIX::SessionSettings(std::string(argv[1])).get();
    defaults.setString(FIX::SOCKET_CONNECT_HOST, "127.0.0.1");
    defaults.setString(FIX::SOCKET_CONNECT_PORT, argv[2]);
    std::map<std::string, std::unique_ptr<Trader>> clients;
    for (std::string line; std::getline(std::cin, line);) {
        std::istringstream words(line);
        std::string name;
        std::string command;
        words >> name >> command;
        std::unique_ptr<Trader> &client = clients[name];
        if (!client)
            client = std::make_unique<Trader>(name, defaults);
        client->obey(command, words);
        client->catch_up();
        for (const auto &other : clients)
            if (other.second != client)
                other.second->catch_up();
    }
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
