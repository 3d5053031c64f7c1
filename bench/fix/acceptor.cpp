// A venue on QuickFIX that acknowledges each order, as acknowledge.ipl does. It validates against a
// dictionary, has no log, and runs until it is killed.
//
//     quickfix-acceptor threaded|single DICTIONARY [STORE]
#include <arpa/inet.h>
#include <iostream>
#include <memory>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SocketAcceptor.h>
#include <quickfix/ThreadedSocketAcceptor.h>
#include <quickfix/fix44/ExecutionReport.h>
#include <string>
#include <sys/syscall.h>
#include <unistd.h>

namespace {

sockaddr_in listening;

class Venue : public FIX::NullApplication {
    long last_id = 0;

    std::string fresh() {
        return std::to_string(++last_id);
    }

    // The order's fields are copied as text, which is quicker than converting them twice.
    // NOLINTNEXTLINE(bugprone-exception-escape): a fault should end the race.
    void fromApp(const FIX::Message &order, const FIX::SessionID &client) noexcept override {
        FIX44::ExecutionReport report;
        report.set(FIX::OrderID(fresh()));
        report.set(FIX::ExecID(fresh()));
        report.set(FIX::ExecType(FIX::ExecType_NEW));
        report.set(FIX::OrdStatus(FIX::OrdStatus_NEW));
        for (const int tag : {FIX::FIELD::ClOrdID, FIX::FIELD::Symbol, FIX::FIELD::Side,
                              FIX::FIELD::OrderQty, FIX::FIELD::Price})
            if (order.isSetField(tag))
                report.setField(order.getFieldRef(tag));
        report.setField(FIX::FIELD::LeavesQty, order.getField(FIX::FIELD::OrderQty));
        report.setField(FIX::FIELD::CumQty, "0");
        report.setField(FIX::FIELD::AvgPx, "0");
        FIX::Session::sendToTarget(report, client);
    }
};

FIX::SessionSettings settings_with(const std::string &dictionary) {
    FIX::Dictionary session;
    session.setString(FIX::CONNECTION_TYPE, "acceptor");
    session.setInt(FIX::SOCKET_ACCEPT_PORT, 0);
    session.setBool(FIX::SOCKET_NODELAY, true);
    session.setString(FIX::START_TIME, "00:00:00");
    session.setString(FIX::END_TIME, "00:00:00");
    session.setString(FIX::DATA_DICTIONARY, dictionary);
    FIX::SessionSettings settings;
    settings.set(FIX::SessionID("FIX.4.4", "VENUE", "CLIENT"), session);
    return settings;
}

template <typename Acceptor>
void serve(FIX::MessageStoreFactory &store, const FIX::SessionSettings &settings) {
    Venue venue;
    Acceptor acceptor(venue, store, settings);
    acceptor.start();
    std::cerr << "quickfix-acceptor: listening on " << inet_ntoa(listening.sin_addr) << ':'
              << ntohs(listening.sin_port) << '\n';
    pause();
}

} // namespace

// QuickFIX 1.15 listens on every address, and has no setting for that. It calls this function in
// place of the C library's, and so gets a free port on loopback.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
extern "C" int bind(int socket, const sockaddr * /*everywhere*/, socklen_t /*size*/) noexcept {
    listening = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
    socklen_t size = sizeof listening;
    if (syscall(SYS_bind, socket, &listening, size) != 0)
        return -1;
    return getsockname(socket, reinterpret_cast<sockaddr *>(&listening), &size);
}

int main(int argc, char **argv) try {
    if (argc < 3)
        throw std::invalid_argument("usage: quickfix-acceptor threaded|single DICTIONARY [STORE]");
    std::unique_ptr<FIX::MessageStoreFactory> store;
    if (argc > 3)
        store = std::make_unique<FIX::FileStoreFactory>(std::string(argv[3]));
    else
        store = std::make_unique<FIX::MemoryStoreFactory>();
    if (std::string(argv[1]) == "threaded")
        serve<FIX::ThreadedSocketAcceptor>(*store, settings_with(argv[2]));
    else
        serve<FIX::SocketAcceptor>(*store, settings_with(argv[2]));
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
